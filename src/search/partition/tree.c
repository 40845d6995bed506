/* The layers give the levels from the top down. Leaves above the size limit are then divided. */
#include "search/partition/tree.h"

#include "graph/unit_weights.h"
#include "search/partition/layers.h"
#include "search/partition/structure.h"

typedef struct Builder {
    Graph *graph;
    Tree tree;
    size_t *leaves; /* by vertex: its deepest cluster so far, plus one */
} Builder;

/* Adds the groups of a layer that refines the last one, but those that are a leaf already. */
static void add_layer(Host *host, Builder *builder, Grouping layer)
{
    Tree *tree = &builder->tree;
    ClusterList list = clusters_of_groups(host, builder->graph, layer);

    FOR_RANGE (host, i, 0, list.count) {
        Cluster cluster = list.clusters[i];
        size_t parent = builder->leaves[cluster.members[0]] - 1;

        if (parent < tree->list.count &&
            tree->list.clusters[parent].measure.size == cluster.measure.size)
            continue;
        HOST_RESERVE(host, tree->nodes, tree->node_capacity, tree->list.count + 1);
        tree->nodes[tree->list.count] =
            (TreeNode){parent == NO_PARENT ? 0 : tree->nodes[parent].level + 1, parent};
        cluster_list_add(host, &tree->list, cluster_copy(host, cluster));
        FOR_RANGE (host, member, 0, cluster.measure.size)
            builder->leaves[cluster.members[member]] = tree->list.count;
    }
    cluster_list_free(host, &list);
}

static void add_layers_within_limit(Host *host, Builder *builder, Graph *view, Grouping *leaves,
                                    size_t max_size)
{
    GroupMembers lists = group_members_create(host, *leaves, view->vertex_count);
    bool *open = HOST_ARRAY(host, bool, leaves->count);

    FOR_RANGE (host, group, 0, leaves->count)
        open[group] = group_size(lists, group) > max_size;
    group_members_free(host, &lists);
    while (open) {
        bool *divided =
            divide_groups(host, view, leaves, open, (DivisionRules){ANY_UNIT, max_size});

        host_free(host, open);
        open = divided;
        if (divided)
            add_layer(host, builder, *leaves);
    }
}

Tree tree_create(Host *host, Graph *graph, size_t max_size)
{
    host_phase(host, "tree", "sweeps", 0);

    Graph view = unit_weights_create(host, graph);
    Layers layers = layers_find(host, &view);
    Builder builder = {.graph = graph, .leaves = HOST_ARRAY(host, size_t, graph->vertex_count)};

    while (layers.count > 0) {
        Grouping layer = layers_pop(host, &layers, graph->vertex_count);

        add_layer(host, &builder, layer);
        if (layers.count == 0)
            add_layers_within_limit(host, &builder, &view, &layer, max_size);
        host_free(host, layer.groups);
    }
    host_free(host, builder.leaves);
    unit_weights_free(host, &view);
    return builder.tree;
}

void tree_free(Host *host, Tree *tree)
{
    cluster_list_free(host, &tree->list);
    host_free(host, tree->nodes);
}
