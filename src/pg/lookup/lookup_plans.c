#include "pg/server.h"

#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/plancache.h"
#include "utils/resowner.h"

#include "pg/lookup/index_advice.h"
#include "pg/lookup/lookup_plans.h"
#include "pg/read/edge_weight.h"
#include "pg/read/endpoints.h"
#include "pg/read/safe_select.h"

/*
 * A plan must show whether an index can serve, also for a small table. A bitmap scan would read
 * all of a hub's entries before its first row. The cost of a disabled scan would start the JIT.
 */
static const char *const PLANNER_SETTINGS[][2] = {{"enable_seqscan", "off"},
                                                  {"enable_bitmapscan", "off"},
                                                  {"enable_indexscan", "on"},
                                                  {"enable_nestloop", "on"},
                                                  {"jit", "off"}};

/* It stays with the SELECT until that runs or is freed. */
static const PlannedStmt *generic_plan_of(SPIPlanPtr plan)
{
    const CachedPlanSource *statement = linitial(SPI_plan_get_plan_sources(plan));
    CachedPlan *planned = SPI_plan_get_cached_plan(plan);
    const PlannedStmt *generic = linitial_node(PlannedStmt, planned->stmt_list);

    ReleaseCachedPlan(planned, statement->is_saved ? CurrentResourceOwner : NULL);
    return generic;
}

static SPIPlanPtr prepare_for_indexes(const char *sql, Oid key_type, int options,
                                      MemoryContext context)
{
    Oid types[] = {get_array_type(key_type), INT8OID};
    int level = NewGUCNestLevel();

    for (size_t i = 0; i < lengthof(PLANNER_SETTINGS); i++)
        set_config_option(PLANNER_SETTINGS[i][0], PLANNER_SETTINGS[i][1], PGC_USERSET,
                          PGC_S_SESSION, GUC_ACTION_SAVE, true, 0, false);

    SPIPlanPtr plan = safe_select_prepare(sql, lengthof(types), types, options, context);

    AtEOXact_GUC(true, level);
    return plan;
}

typedef struct Preparation {
    LookupPlans *plans;
    MemoryContext context;
    EdgeSelect select;
    bool is_citus;
    List *advice;
} Preparation;

/* Citus plans only for known values, and leaves the choice of an index to its workers. */
static PlanReview prepare_and_review(const Preparation *preparation, int end, bool insists)
{
    LookupPlans *plans = preparation->plans;
    const char *sql =
        edge_select_lookup(&preparation->select, &plans->ids, end, plans->form, insists);
    int options = preparation->is_citus ? CURSOR_OPT_CUSTOM_PLAN : CURSOR_OPT_GENERIC_PLAN;

    if (!sql)
        return (PlanReview){.uses_indexes = false};
    plans->by_end[end] =
        prepare_for_indexes(sql, plans->ids.plain_type->kind, options, preparation->context);
    if (preparation->is_citus)
        return (PlanReview){.uses_indexes = true};
    return plan_review(generic_plan_of(plans->by_end[end]), plans->form);
}

static bool prepare_end(Preparation *preparation, int end)
{
    PlanReview review = prepare_and_review(preparation, end, false);

    if (!review.uses_indexes && preparation->plans->form == KEY_BY_KEY)
        review = prepare_and_review(preparation, end, true);
    preparation->advice = index_advice_add(preparation->advice, &preparation->select, end, &review);
    return review.uses_indexes;
}

void lookup_plans_prepare(LookupPlans *plans, const GraphRequest *request, MemoryContext context)
{
    safe_select_connect();

    EdgeSelect select = edge_select_prepare(request, &plans->ids, context);
    Whereabouts whereabouts = whereabouts_of_rows(generic_plan_of(select.plan));
    Preparation preparation = {plans, context, select, whereabouts == ROWS_ARE_IN_CITUS};

    plans->form = whereabouts == ROWS_ARE_HERE ? KEY_BY_KEY : ALL_KEYS_AT_ONCE;
    plans->uses_indexes = true;
    for (int end = SOURCE; end <= TARGET; end++)
        plans->uses_indexes &= prepare_end(&preparation, end);

    /* A load gives this warning itself. */
    if (!plans->uses_indexes)
        index_advice_send(preparation.advice);
    else if (!plans->ids.nodes)
        warn_of_two_kinds(request, select.plan, select.columns[SOURCE], select.columns[TARGET]);
    plans->is_prepared = true;
    safe_select_finish();
}
