/* The aggregate pcon_nmi. */
#include "pg/server.h"

#include "common/pg_prng.h"
#include "utils/lsyscache.h"

#include "cluster/nmi.h"
#include "pg/ids/id_records.h"

typedef struct Labelling {
    Oid type; /* without domains */
    IdType id_type;
    IdRecorder recorder;
    IdBatch batch;
    IdDictionary dictionary;
} Labelling;

typedef struct NmiState {
    Labelling labellings[2];
    Contingency table;
} NmiState;

static NmiState *create_state(FunctionCallInfo fcinfo, MemoryContext context)
{
    ServerHost *server = server_host_create(context);
    NmiState *state = HOST_ARRAY(&server->host, NmiState, 1);

    for (int i = 0; i < 2; i++) {
        Labelling *labelling = &state->labellings[i];

        labelling->type = getBaseType(get_fn_expr_argtype(fcinfo->flinfo, i + 1));
        id_type_init(&labelling->id_type, labelling->type, PG_GET_COLLATION(), server->context);
        labelling->recorder = id_recorder_create(server, &labelling->id_type);
        labelling->dictionary.equality = labelling->recorder.equality;
    }
    state->table = contingency_create(&server->host, pg_prng_uint64(&pg_global_prng_state));
    return state;
}

static Vertex number_label(Labelling *labelling, Datum label)
{
    Vertex number;

    if (labelling->id_type.kind == INT8OID)
        label = Int64GetDatum(integer_of_datum(label, labelling->type));
    labelling->batch.word_count = 0;
    id_recorder_add(&labelling->recorder, &labelling->batch, label);
    id_dictionary_number(&labelling->recorder.server->host, &labelling->dictionary,
                         &labelling->batch, &number, 1);
    return number;
}

PCON_EXPORT(pcon_nmi_step);
Datum pcon_nmi_step(PG_FUNCTION_ARGS)
{
    MemoryContext context;

    if (!AggCheckCallContext(fcinfo, &context))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("pcon_nmi_step can only be called by the aggregate pcon_nmi"));

    NmiState *state =
        PG_ARGISNULL(0) ? create_state(fcinfo, context) : (NmiState *)PG_GETARG_POINTER(0);

    if (!PG_ARGISNULL(1) && !PG_ARGISNULL(2))
        contingency_add(&state->table, number_label(&state->labellings[0], PG_GETARG_DATUM(1)),
                        number_label(&state->labellings[1], PG_GETARG_DATUM(2)));
    PG_RETURN_POINTER(state);
}

PCON_EXPORT(pcon_nmi_final);
Datum pcon_nmi_final(PG_FUNCTION_ARGS)
{
    const NmiState *state = (NmiState *)PG_GETARG_POINTER(0);

    if (state->table.total == 0)
        PG_RETURN_NULL();
    PG_RETURN_FLOAT8(contingency_nmi(&state->table));
}
