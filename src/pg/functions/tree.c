/* pcon_tree. */
#include "pg/server.h"

#include "base/sort.h"
#include "pg/call/cluster_output.h"
#include "search/partition/tree.h"

enum {
    MAX_SIZE
};

enum {
    LEVEL_COLUMN,
    CLUSTER_COLUMN,
    PARENT_COLUMN,
    VERTEX_COLUMN,
    CONDUCTANCE_COLUMN,
    COLUMN_COUNT
};

static const Signature SIGNATURE = {
    .arguments = {[MAX_SIZE] = {"max_size", INT8OID}},
    .columns = {[LEVEL_COLUMN] = {"level", INT4OID},
                [CLUSTER_COLUMN] = {"cluster", INT8OID},
                [PARENT_COLUMN] = {"parent", INT8OID},
                [VERTEX_COLUMN] = {"vertex", VERTEX_TYPE},
                [CONDUCTANCE_COLUMN] = {"conductance", FLOAT8OID}},
};

/* By level, and in a level by their smallest vertex. */
static uint32_t *order_clusters(Host *host, const Tree *tree)
{
    uint64_t *keys = HOST_ARRAY(host, uint64_t, tree->list.count);
    uint32_t *order = HOST_ARRAY(host, uint32_t, tree->list.count);

    FOR_RANGE (host, i, 0, tree->list.count) {
        keys[i] = key_of_pair((uint32_t)tree->nodes[i].level, tree->list.clusters[i].members[0]);
        order[i] = (uint32_t)i;
    }
    sort_by_key(host, keys, order, tree->list.count);
    host_free(host, keys);
    return order;
}

static void return_cluster(Call *call, const Tree *tree, const int64 *ids, size_t index)
{
    Cluster cluster = tree->list.clusters[index];
    TreeNode node = tree->nodes[index];
    bool nulls[COLUMN_COUNT] = {[PARENT_COLUMN] = node.parent == NO_PARENT};
    Datum values[COLUMN_COUNT] = {
        [LEVEL_COLUMN] = Int32GetDatum((int32)node.level),
        [CLUSTER_COLUMN] = Int64GetDatum(ids[index]),
        [PARENT_COLUMN] = Int64GetDatum(node.parent == NO_PARENT ? 0 : ids[node.parent]),
        [CONDUCTANCE_COLUMN] = Float8GetDatum(conductance_of(cluster.measure))};

    call_add_members(call, cluster, values, nulls, VERTEX_COLUMN);
}

GRAPH_FUNCTION(pcon_tree, SIGNATURE)
{
    size_t max_size = size_argument(call->arguments[MAX_SIZE], NO_MAX_SIZE);

    if (!call_load(call))
        return NO_VALUE;

    Host *host = call->host;
    Tree tree = tree_create(host, call->graph, max_size);

    call_expect_rows(call, cluster_list_member_count(host, &tree.list));

    uint32_t *order = order_clusters(host, &tree);
    int64 *ids = HOST_ARRAY(host, int64, tree.list.count);

    for (size_t i = 0; i < tree.list.count; i++) {
        ids[order[i]] = (int64)i + 1;
        return_cluster(call, &tree, ids, order[i]);
    }
    host_free(host, order);
    host_free(host, ids);
    tree_free(host, &tree);
    return NO_VALUE;
}
