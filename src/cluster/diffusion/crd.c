/*
 * The seeds start full: their mass is their degree. A round multiplies all mass, spreads the excess
 * over degree by push-relabel, lowest label first, and drops what excess is left. An edge opens
 * only as the label of its sender rises, so little leaks through a bottleneck.
 */
#include "cluster/diffusion/crd.h"

#include <math.h>

/* Stop once less than this share of the mass has survived: a bottleneck has been met. */
#define SURVIVING_SHARE 0.5
#define NEGLIGIBLE 1e-12

typedef struct Node {
    size_t label;
    size_t sent;     /* where its flows start, by arc; valid once its label is above 0 */
    size_t next_arc; /* counted from its first */
    uint32_t next_active;
} Node;

typedef struct Spreader {
    Diffusion *diffusion;
    CrdOptions options;
    Node *nodes; /* by place */
    size_t node_capacity;
    double *sent;
    size_t sent_count;
    size_t sent_capacity;
    uint32_t *active; /* by label: a stack of places plus one */
    size_t active_capacity;
    size_t lowest;
} Spreader;

static double excess_of(const Spreader *spreader, size_t place)
{
    Mass mass = spreader->diffusion->masses[place];

    return mass.moving > mass.degree * (1 + NEGLIGIBLE) ? mass.moving - mass.degree : 0;
}

static void activate(Spreader *spreader, uint32_t place)
{
    size_t label = spreader->nodes[place].label;

    if (label >= spreader->options.height || excess_of(spreader, place) == 0)
        return;
    HOST_RESERVE(spreader->diffusion->host, spreader->active, spreader->active_capacity, label + 1);
    spreader->nodes[place].next_active = spreader->active[label];
    spreader->active[label] = place + 1;
    spreader->lowest = lesser(spreader->lowest, label);
}

static void relabel(Spreader *spreader, uint32_t place)
{
    const Diffusion *diffusion = spreader->diffusion;
    Node *node = &spreader->nodes[place];

    node->next_arc = 0;
    if (node->label++ > 0)
        return;
    node->sent = spreader->sent_count;
    spreader->sent_count +=
        graph_neighbor_count(diffusion->graph, diffusion->touched.members[place]);
    HOST_RESERVE(diffusion->host, spreader->sent, spreader->sent_capacity, spreader->sent_count);
}

static double *sent_over(const Spreader *spreader, uint32_t place, size_t arc)
{
    const Diffusion *diffusion = spreader->diffusion;

    return &spreader->sent[spreader->nodes[place].sent + arc -
                           diffusion->graph->offsets[diffusion->touched.members[place]]];
}

/* Pushes over the node's next arc, and passes that arc once it can take no more. */
static void push(Spreader *spreader, uint32_t place)
{
    Diffusion *diffusion = spreader->diffusion;
    const Graph *graph = diffusion->graph;
    Vertex v = diffusion->touched.members[place];
    size_t arc = graph->offsets[v] + spreader->nodes[place].next_arc;
    uint32_t other = diffusion_touch(diffusion, graph->neighbors[arc]);

    HOST_RESERVE(diffusion->host, spreader->nodes, spreader->node_capacity,
                 diffusion->touched.count);

    Node *node = &spreader->nodes[place];
    Mass *to = &diffusion->masses[other];
    double capacity = fmin((double)node->label, spreader->options.edge_capacity) *
                      graph_weight(graph, arc) / diffusion->mean_weight;
    double open = capacity - *sent_over(spreader, place, arc);

    if (spreader->nodes[other].label >= node->label)
        open = 0;
    else if (spreader->nodes[other].label > 0)
        open += *sent_over(spreader, other, graph_find_arc(graph, graph->neighbors[arc], v));

    double amount = fmin(fmin(open, excess_of(spreader, place)),
                         spreader->options.growth * to->degree - to->moving);

    if (!(amount > NEGLIGIBLE * fmin(capacity, diffusion->masses[place].degree))) {
        node->next_arc++;
        return;
    }
    *sent_over(spreader, place, arc) += amount;
    diffusion->masses[place].moving -= amount;
    to->moving += amount;
    if (amount == open)
        node->next_arc++;

    /* It had no excess before, since its label is below the lowest active one. */
    activate(spreader, other);
}

static void spread_excess(Diffusion *diffusion, CrdOptions options)
{
    Host *host = diffusion->host;
    Spreader spreader = {.diffusion = diffusion, .options = options};

    HOST_RESERVE(host, spreader.nodes, spreader.node_capacity, diffusion->touched.count);
    FOR_RANGE (host, place, 0, diffusion->touched.count)
        activate(&spreader, (uint32_t)place);
    while (spreader.lowest < spreader.active_capacity) {
        host_work(host, 4);
        if (spreader.active[spreader.lowest] == 0) {
            spreader.lowest++;
            continue;
        }

        uint32_t place = spreader.active[spreader.lowest] - 1;
        Node node = spreader.nodes[place];

        spreader.active[spreader.lowest] = node.next_active;
        if (node.label == 0 ||
            node.next_arc ==
                graph_neighbor_count(diffusion->graph, diffusion->touched.members[place]))
            relabel(&spreader, place);
        else
            push(&spreader, place);
        activate(&spreader, place);
    }

    /* The sweep then goes by label, and within a label by how full a vertex is. */
    FOR_RANGE (host, place, 0, diffusion->touched.count) {
        Mass *mass = &diffusion->masses[place];

        mass->settled = (double)spreader.nodes[place].label * mass->degree +
                        mass->moving / (2 * options.growth);
    }
    host_free(host, spreader.nodes);
    host_free(host, spreader.sent);
    host_free(host, spreader.active);
}

Cluster crd_cluster(Diffusion *diffusion, CrdOptions options)
{
    Host *host = diffusion->host;
    double undropped = diffusion->seed_degree;
    Cluster best = diffusion_sweep(diffusion);

    host_phase(host, "diffusion", "rounds", options.rounds);
    FOR_RANGE (host, seed, 0, diffusion->seed_count)
        diffusion->masses[seed].moving = diffusion->masses[seed].degree;
    for (size_t round = 0; round < options.rounds; round++, host->progress++) {
        double total = 0;

        undropped *= options.growth;
        FOR_RANGE (host, place, 0, diffusion->touched.count)
            diffusion->masses[place].moving *= options.growth;
        spread_excess(diffusion, options);

        Cluster found = diffusion_sweep(diffusion);

        cluster_keep_better(host, &best, &found);
        FOR_RANGE (host, place, 0, diffusion->touched.count) {
            Mass *mass = &diffusion->masses[place];

            mass->moving = fmin(mass->moving, mass->degree);
            total += mass->moving;
        }
        if (total <= SURVIVING_SHARE * undropped ||
            total >= (double)graph_arc_count(diffusion->graph) / 2)
            break;
    }
    return best;
}
