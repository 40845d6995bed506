#include "pg/server.h"

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "commands/extension.h"
#include "funcapi.h"
#include "storage/lmgr.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/uuid.h"

#include "pg/ids/id_type.h"
#include "pg/ids/node_type.h"

enum {
    KIND,
    ID,
    FIELD_COUNT
};

/* The last holds ids of any type. */
static const DeclaredNode DECLARED[] = {
    {"pcon_node", INT8OID}, {"pcon_uuid_node", UUIDOID}, {"pcon_text_node", TEXTOID}};

static bool belongs_to_pcon(Oid type)
{
    Oid extension = getExtensionOfObject(TypeRelationId, type);

    return OidIsValid(extension) && extension == get_extension_oid("pcon", true);
}

/* The extension may be in any schema, so its types are known by name and membership. */
static const DeclaredNode *find_declared(Oid type, Oid relation)
{
    const char *name = get_rel_name(relation);

    for (size_t i = 0; name && i < lengthof(DECLARED); i++) {
        if (strcmp(name, DECLARED[i].name) == 0)
            return belongs_to_pcon(type) ? &DECLARED[i] : NULL;
    }
    return NULL;
}

static bool is_field_of(Form_pg_attribute field, Oid type)
{
    return !field->attisdropped && field->atttypid == type &&
           (type != TEXTOID || get_collation_isdeterministic(field->attcollation));
}

static bool has_declared_layout(TupleDesc layout, Oid id_type)
{
    for (int i = FIELD_COUNT; i < layout->natts; i++) {
        if (!TupleDescAttr(layout, i)->attisdropped)
            return false;
    }
    return layout->natts >= FIELD_COUNT && is_field_of(TupleDescAttr(layout, KIND), TEXTOID) &&
           is_field_of(TupleDescAttr(layout, ID), id_type);
}

/* The lock is kept, so that no ALTER TYPE comes between the check and the last use. */
static TupleDesc copy_checked_layout(Oid type, Oid relation, Oid id_type)
{
    LockRelationOid(relation, AccessShareLock);

    TupleDesc layout = lookup_rowtype_tupdesc_copy(type, -1);

    if (!has_declared_layout(layout, id_type))
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("type %s has been altered", format_type_be(type)),
                errdetail("pcon needs it to be (kind text, id %s), with deterministic collations.",
                          format_type_be(id_type)));
    return layout;
}

const NodeType *node_type_find(Oid type)
{
    Oid base = getBaseType(type);
    Oid relation = get_typ_typrelid(base);
    const DeclaredNode *declared = OidIsValid(relation) ? find_declared(base, relation) : NULL;

    if (!declared)
        return NULL;

    TupleDesc layout = copy_checked_layout(base, relation, declared->id_type);
    NodeType *node = palloc(sizeof(NodeType));

    *node = (NodeType){base, declared->id_type, TupleDescAttr(layout, KIND)->attcollation,
                       TupleDescAttr(layout, ID)->attcollation,
                       MakeSingleTupleTableSlot(layout, &TTSOpsVirtual)};
    return node;
}

DeclaredNode node_type_for_columns(Oid source_type, Oid target_type)
{
    Oid shared = id_kind(source_type) == id_kind(target_type) ? id_kind(source_type) : InvalidOid;
    size_t i = 0;

    while (i + 1 < lengthof(DECLARED) && DECLARED[i].id_type != shared)
        i++;
    return DECLARED[i];
}

static Datum unpack_text(Datum value)
{
    return PointerGetDatum(PG_DETOAST_DATUM_PACKED(value));
}

bool node_split(const NodeType *type, Datum node, NodeFields *fields)
{
    TupleTableSlot *slot = type->slot;

    ExecStoreHeapTupleDatum(node, slot);
    if (slot->tts_isnull[KIND] || slot->tts_isnull[ID])
        return false;
    fields->kind = unpack_text(slot->tts_values[KIND]);
    fields->id =
        type->id_type == TEXTOID ? unpack_text(slot->tts_values[ID]) : slot->tts_values[ID];
    return true;
}

Datum node_form(const NodeType *type, NodeFields fields)
{
    TupleTableSlot *slot = type->slot;
    TupleDesc layout = slot->tts_tupleDescriptor;

    for (int i = 0; i < layout->natts; i++)
        slot->tts_isnull[i] = i >= FIELD_COUNT;
    slot->tts_values[KIND] = fields.kind;
    slot->tts_values[ID] = fields.id;
    return HeapTupleGetDatum(heap_form_tuple(layout, slot->tts_values, slot->tts_isnull));
}

/* The id has a fixed width, and is the last thing in the tuple. */
void node_set_id(const NodeType *type, Datum node, Datum id)
{
    char *end = DatumGetPointer(node) + VARSIZE(DatumGetPointer(node));

    if (type->id_type == INT8OID)
        memcpy(end - sizeof(int64), &(int64){DatumGetInt64(id)}, sizeof(int64));
    else
        memcpy(end - UUID_LEN, DatumGetPointer(id), UUID_LEN);
}
