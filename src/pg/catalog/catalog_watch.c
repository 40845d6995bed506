#include "pg/server.h"

#include "nodes/pg_list.h"
#include "utils/inval.h"
#include "utils/memutils.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog_watch.h"

static uint64 change_count;
static List *watched; /* lies in the transaction's memory */

static void note_relation_change(Datum unused, Oid relation)
{
    change_count += !OidIsValid(relation) || list_member_oid(watched, relation);
}

static void note_any_change(Datum unused, int cache, uint32 hash)
{
    change_count++;
}

static void start_listening(void)
{
    static bool is_listening;

    if (is_listening)
        return;
    is_listening = true;
    CacheRegisterRelcacheCallback(note_relation_change, 0);
    CacheRegisterSyscacheCallback(PROCOID, note_any_change, 0);
    CacheRegisterSyscacheCallback(AUTHOID, note_any_change, 0);
    CacheRegisterSyscacheCallback(AUTHMEMROLEMEM, note_any_change, 0);
}

static void forget_relations(void *unused)
{
    watched = NIL;
}

void catalog_watch_relation(Oid relation)
{
    MemoryContext outer = MemoryContextSwitchTo(TopTransactionContext);

    start_listening();
    if (watched == NIL) {
        MemoryContextCallback *on_end = palloc0(sizeof(MemoryContextCallback));

        on_end->func = forget_relations;
        MemoryContextRegisterResetCallback(TopTransactionContext, on_end);
    }
    watched = list_append_unique_oid(watched, relation);
    MemoryContextSwitchTo(outer);
}

uint64 catalog_watch_changes(void)
{
    return change_count;
}
