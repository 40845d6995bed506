#include "cluster/flow/min_cut.h"

#define NO_NODE UINT32_MAX

/* Relabel globally after local relabelling has read this many times the network's size. */
#define GLOBAL_RELABEL_PERIOD 1

/* A label is a lower bound on the distance to a deficit; node_count means that there is no way. */
typedef struct Solver {
    Network *network;
    uint32_t *active;     /* by label: a stack of nodes with excess */
    uint32_t *population; /* by label */
    uint32_t *queue;
    size_t labels_in_use; /* no active node has this label or more */
    size_t relabel_work;
} Solver;

Network network_create(Host *host, size_t node_count)
{
    return (Network){host, node_count, HOST_ARRAY(host, FlowNode, node_count + 1), NULL};
}

void network_add_edge(Network *network, uint32_t a, uint32_t b, double capacity)
{
    uint32_t at_a = network->nodes[a].arc_count++;
    uint32_t at_b = network->nodes[b].arc_count++;

    if (network->arcs) {
        network->arcs[network->nodes[a].first_arc + at_a] = (FlowArc){capacity, b, at_b};
        network->arcs[network->nodes[b].first_arc + at_b] = (FlowArc){capacity, a, at_a};
    }
}

void network_make_room(Network *network)
{
    FlowNode *nodes = network->nodes;

    FOR_RANGE (network->host, node, 0, network->node_count) {
        nodes[node + 1].first_arc = nodes[node].first_arc + nodes[node].arc_count;
        nodes[node].arc_count = 0;
    }
    network->arcs = HOST_ARRAY(network->host, FlowArc, nodes[network->node_count].first_arc);
}

void network_free(Network *network)
{
    host_free(network->host, network->nodes);
    host_free(network->host, network->arcs);
}

static inline FlowArc *reverse_of(const Network *network, const FlowArc *arc)
{
    return &network->arcs[network->nodes[arc->head].first_arc + arc->reverse];
}

static inline void activate(Solver *solver, uint32_t node)
{
    uint32_t label = solver->network->nodes[node].label;

    solver->network->nodes[node].next_active = solver->active[label];
    solver->active[label] = node;
    solver->labels_in_use = greater(solver->labels_in_use, (size_t)label + 1);
}

/* Sets every label to the true distance, by a search backwards from the deficits. */
static void relabel_all(Solver *solver)
{
    Network *network = solver->network;
    FlowNode *nodes = network->nodes;
    uint32_t unreachable = (uint32_t)network->node_count;
    size_t reached = 0;

    FOR_RANGE (network->host, node, 0, network->node_count) {
        solver->active[node] = NO_NODE;
        solver->population[node] = 0;
        nodes[node].next_arc = 0;
        nodes[node].label = nodes[node].balance < 0 ? 0 : unreachable;
        if (nodes[node].balance < 0)
            solver->queue[reached++] = (uint32_t)node;
    }
    solver->labels_in_use = 0;
    solver->relabel_work = 0;
    for (size_t i = 0; i < reached; i++) {
        FlowNode *node = &nodes[solver->queue[i]];

        solver->population[node->label]++;
        if (node->balance > 0)
            activate(solver, solver->queue[i]);
        FOR_RANGE (network->host, index, node->first_arc, node->first_arc + node->arc_count) {
            const FlowArc *arc = &network->arcs[index];

            if (nodes[arc->head].label == unreachable && reverse_of(network, arc)->residual > 0) {
                nodes[arc->head].label = node->label + 1;
                solver->queue[reached++] = arc->head;
            }
        }
    }
}

static void relabel(Solver *solver, FlowNode *node)
{
    Network *network = solver->network;
    size_t label = network->node_count;

    /* If it was the last with its label, nothing above that label has a way down. */
    if (--solver->population[node->label] > 0 || node->label == 0) {
        FOR_RANGE (network->host, index, node->first_arc, node->first_arc + node->arc_count) {
            if (network->arcs[index].residual > 0)
                label = lesser(label, (size_t)network->nodes[network->arcs[index].head].label + 1);
        }
    }
    node->label = (uint32_t)label;
    node->next_arc = 0;
    solver->population[label]++;
    solver->relabel_work += node->arc_count + 8;
}

static void discharge(Solver *solver, FlowNode *node)
{
    Network *network = solver->network;

    while (node->balance > 0 && node->label < network->node_count) {
        host_work(network->host, 1);
        if (node->next_arc == node->arc_count) {
            relabel(solver, node);
            continue;
        }

        FlowArc *arc = &network->arcs[node->first_arc + node->next_arc];
        FlowNode *head = &network->nodes[arc->head];

        if (!(arc->residual > 0) || head->label >= node->label) {
            node->next_arc++;
            continue;
        }

        double amount = node->balance < arc->residual ? node->balance : arc->residual;
        bool was_active = head->balance > 0;

        arc->residual -= amount;
        reverse_of(network, arc)->residual += amount;
        node->balance -= amount;
        head->balance += amount;
        if (!was_active && head->balance > 0)
            activate(solver, arc->head);
    }
}

void network_cut(Network *network)
{
    Host *host = network->host;
    size_t count = network->node_count;
    size_t period = GLOBAL_RELABEL_PERIOD * (4 * count + network->nodes[count].first_arc);
    Solver solver = {.network = network,
                     .active = HOST_ARRAY(host, uint32_t, count),
                     .population = HOST_ARRAY(host, uint32_t, count + 1),
                     .queue = HOST_ARRAY(host, uint32_t, count)};

    relabel_all(&solver);
    while (solver.labels_in_use > 0) {
        uint32_t *stack = &solver.active[solver.labels_in_use - 1];

        host_work(host, 1);
        if (*stack == NO_NODE) {
            solver.labels_in_use--;
            continue;
        }

        FlowNode *node = &network->nodes[*stack];

        *stack = node->next_active;
        discharge(&solver, node);
        if (solver.relabel_work > period)
            relabel_all(&solver);
    }
    relabel_all(&solver);
    host_free(host, solver.active);
    host_free(host, solver.population);
    host_free(host, solver.queue);
}

bool *network_smallest_source_side(const Network *network)
{
    Host *host = network->host;
    bool *inside = HOST_ARRAY(host, bool, network->node_count);
    uint32_t *queue = HOST_ARRAY(host, uint32_t, network->node_count);
    size_t reached = 0;

    FOR_RANGE (host, node, 0, network->node_count) {
        inside[node] = network->nodes[node].balance > 0;
        if (inside[node])
            queue[reached++] = (uint32_t)node;
    }
    for (size_t i = 0; i < reached; i++) {
        const FlowNode *node = &network->nodes[queue[i]];

        FOR_RANGE (host, index, node->first_arc, node->first_arc + node->arc_count) {
            const FlowArc *arc = &network->arcs[index];

            if (arc->residual > 0 && !inside[arc->head]) {
                inside[arc->head] = true;
                queue[reached++] = arc->head;
            }
        }
    }
    host_free(host, queue);
    return inside;
}
