#include "pg/server.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "parser/parse_coerce.h"
#include "parser/parse_collate.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/ids/value_cast.h"

struct ValueCast {
    Oid from;
    Oid to;
    ExprState *expression;
    ExprContext *context;
};

ValueCast *value_cast_create(Oid from, Oid to, CoercionContext strength)
{
    /* The parser admits this cast, and then fails unless it sees the ROW() that made the value. */
    if (from == RECORDOID && type_is_rowtype(to))
        return NULL;

    CaseTestExpr *value = makeNode(CaseTestExpr);

    value->typeId = from;
    value->typeMod = -1;
    value->collation = get_typcollation(from);

    Node *expression = coerce_to_target_type(NULL, (Node *)value, from, to, -1, strength,
                                             COERCE_IMPLICIT_CAST, -1);

    if (!expression)
        return NULL;
    assign_expr_collations(NULL, expression);

    ValueCast *cast = palloc(sizeof(ValueCast));

    *cast = (ValueCast){from, to, ExecInitExpr(expression_planner((Expr *)expression), NULL),
                        CreateStandaloneExprContext()};
    return cast;
}

Datum value_cast_apply(ValueCast *cast, Datum value)
{
    bool is_null;

    ResetExprContext(cast->context);
    cast->context->caseValue_datum = value;
    cast->context->caseValue_isNull = false;

    Datum result = ExecEvalExprSwitchContext(cast->expression, cast->context, &is_null);

    if (is_null)
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("the cast from %s to %s made an id NULL", format_type_be(cast->from),
                       format_type_be(cast->to)));
    return result;
}
