/* Reads the catalog under the statement's snapshot, and compares it with what is there now. */
#include "pg/server.h"

#include "access/heapam.h"
#include "access/relation.h"
#include "access/xact.h"
#include "catalog/pg_am.h"
#include "catalog/pg_rewrite.h"
#include "miscadmin.h"
#include "rewrite/rewriteSupport.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog_scan.h"
#include "pg/catalog/snapshot_check.h"

static const CatalogKey RELATIONS = {RelationRelationId, ClassOidIndexId, Anum_pg_class_oid};
static const CatalogKey RULES = {RewriteRelationId, RewriteRelRulenameIndexId,
                                 Anum_pg_rewrite_ev_class};

/* Copies of the rows. */
static List *catalog_rows(CatalogKey key, Oid oid, Snapshot snapshot)
{
    SysScanDesc scan = catalog_scan_begin(key, oid, snapshot);
    List *rows = NIL;

    for (HeapTuple row; HeapTupleIsValid(row = systable_getnext(scan));)
        rows = lappend(rows, heap_copytuple(row));
    catalog_scan_end(scan);
    return rows;
}

static void report_change(const FormData_pg_class *relation, const char *change)
{
    ereport(ERROR, errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
            errmsg("could not serialize access to \"%s\"", NameStr(relation->relname)),
            errdetail("It %s after this statement's snapshot was taken.", change),
            errhint("Run the transaction again. To wait for such a change instead, begin it with "
                    "LOCK TABLE ... IN ACCESS SHARE MODE."));
}

/* VACUUM FULL and CLUSTER carry rows over with their history. Other rewrites stamp them anew. */
static bool holds_rows_from_before(Relation relation, Snapshot snapshot)
{
    if (relation->rd_rel->relam != HEAP_TABLE_AM_OID)
        return false;

    TableScanDesc scan = table_beginscan_strat(relation, SnapshotAny, 0, NULL, true, false);
    bool found = false;

    for (HeapTuple row; !found && (row = heap_getnext(scan, ForwardScanDirection));) {
        TransactionId writer = HeapTupleHeaderGetRawXmin(row->t_data);

        found = TransactionIdIsNormal(writer) && !TransactionIdIsCurrentTransactionId(writer) &&
                !XidInMVCCSnapshot(writer, snapshot);
        CHECK_FOR_INTERRUPTS();
    }
    table_endscan(scan);
    return found;
}

static bool has_same_definition(Oid view, Snapshot snapshot)
{
    HeapTuple rule =
        SearchSysCache2(RULERELNAME, ObjectIdGetDatum(view), CStringGetDatum(ViewSelectRuleName));
    bool is_seen = false;
    ListCell *cell;

    if (!HeapTupleIsValid(rule))
        return false;
    foreach (cell, catalog_rows(RULES, view, snapshot))
        is_seen |= ItemPointerEquals(&((HeapTuple)lfirst(cell))->t_self, &rule->t_self);
    ReleaseSysCache(rule);
    return is_seen;
}

static Oid child_in(const ListCell *cell)
{
    return ((Form_pg_inherits)GETSTRUCT((HeapTuple)lfirst(cell)))->inhrelid;
}

static List *sorted_children(Oid parent, Snapshot snapshot)
{
    List *children = NIL;
    ListCell *cell;

    foreach (cell, catalog_rows(CHILDREN_OF_TABLE, parent, snapshot))
        children = lappend_oid(children, child_in(cell));
    list_sort(children, list_oid_cmp);
    return children;
}

/* A child that was added does no harm: the snapshot sees none of its new rows. */
static bool has_lost_a_child(Oid parent, Snapshot snapshot)
{
    List *before = sorted_children(parent, snapshot);
    int kept = 0;
    ListCell *cell;

    foreach (cell, sorted_children(parent, NULL))
        kept += kept < list_length(before) && lfirst_oid(cell) == list_nth_oid(before, kept);
    return kept < list_length(before);
}

/* NULL if the relation can still be read as `before` describes it. */
static const char *change_since(const FormData_pg_class *before, Relation relation,
                                bool is_reached_by_parent, Snapshot snapshot)
{
    const FormData_pg_class *now = relation->rd_rel;

    if (!is_reached_by_parent && (before->relnamespace != now->relnamespace ||
                                  strcmp(NameStr(before->relname), NameStr(now->relname)) != 0))
        return "was renamed";
    if (before->relfilenode != now->relfilenode && !holds_rows_from_before(relation, snapshot))
        return "was truncated, refreshed or rewritten";
    if (now->relkind == RELKIND_VIEW && !has_same_definition(now->oid, snapshot))
        return "was redefined";
    if (before->relhassubclass && has_lost_a_child(now->oid, snapshot))
        return "lost a partition or a child table";
    return NULL;
}

void snapshot_check_relation(Oid oid, bool is_reached_by_parent)
{
    Snapshot snapshot = GetActiveSnapshot();
    Relation relation = relation_open(oid, NoLock);
    const char *change = is_reached_by_parent ? NULL : "was created";
    ListCell *cell;

    /* A transaction that alters the relation may see its own version beside an older one. */
    foreach (cell, catalog_rows(RELATIONS, oid, snapshot)) {
        change = change_since((Form_pg_class)GETSTRUCT((HeapTuple)lfirst(cell)), relation,
                              is_reached_by_parent, snapshot);
        if (!change)
            break;
    }
    if (change)
        report_change(relation->rd_rel, change);
    relation_close(relation, NoLock);
}

void snapshot_check_missing(Oid relation)
{
    List *versions = catalog_rows(RELATIONS, relation, GetActiveSnapshot());

    if (versions != NIL)
        report_change((Form_pg_class)GETSTRUCT((HeapTuple)linitial(versions)), "was dropped");
}
