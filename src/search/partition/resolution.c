#include "search/partition/resolution.h"

#include "graph/components.h"
#include "search/partition/louvain.h"
#include "search/partition/settle.h"

#define MAX_TRIES 8

/* Distances are between logarithms of counts, and steps between those of modularity's parameter. */
#define NEAR_ENOUGH 0.08
#define LEAST_STEP 0.15
#define MOST_STEP 3.0

/* With parameter x modularity tends to give this many times x groups. */
#define GROUPS_PER_UNIT 4

/* Bracketed, a try keeps this share of the interval away from either end. */
#define LEAST_BRACKET_SHARE 0.25

typedef struct Try {
    double position; /* the logarithm of the parameter */
    double excess;   /* of the count over the one wanted; 0 if there was no such try */
} Try;

/* Components cannot merge, so only the groups beyond them become fewer. */
static double wanted_count(Host *host, const Graph *graph, double resolution, size_t natural_count)
{
    if (resolution > 1)
        return fmin(resolution * (double)natural_count, (double)graph->vertex_count);

    Vertex *zeros = HOST_ARRAY(host, Vertex, graph->vertex_count);
    Grouping components = connected_groups(host, graph, zeros);

    host_free(host, zeros);
    host_free(host, components.groups);
    return (double)components.count + resolution * (double)(natural_count - components.count);
}

static double clamp(double value, double least, double most)
{
    return fmin(fmax(value, least), most);
}

/* Until the count has been on both sides, each step is bolder than the last. */
static double next_position(Try too_few, Try too_many, int tries)
{
    if (too_few.excess == 0)
        return too_many.position - clamp(too_many.excess * tries, LEAST_STEP, MOST_STEP);
    if (too_many.excess == 0)
        return too_few.position + clamp(-too_few.excess * tries, LEAST_STEP, MOST_STEP);

    double share = too_few.excess / (too_few.excess - too_many.excess);

    return too_few.position + (too_many.position - too_few.position) *
                                  clamp(share, LEAST_BRACKET_SHARE, 1 - LEAST_BRACKET_SHARE);
}

static Grouping groups_by(Host *host, Graph *graph, Criterion criterion, size_t max_size)
{
    SearchRules rules = {.criterion = criterion, .max_size = max_size};
    Grouping grouping = louvain(host, graph, rules, 1).modules;

    settle_groups(host, graph, rules, FRESH, &grouping);
    return grouping;
}

Criterion turn_resolution(Host *host, Graph *graph, double resolution, size_t max_size,
                          Grouping *grouping)
{
    double wanted = wanted_count(host, graph, resolution, grouping->count);
    double distance = fabs(log((double)grouping->count / wanted));
    double position = log(wanted / GROUPS_PER_UNIT);
    Criterion chosen = natural_rules(max_size).criterion;
    Try too_few = {0};
    Try too_many = {0};

    for (int tries = 1; tries <= MAX_TRIES && distance > NEAR_ENOUGH; tries++) {
        Criterion criterion = {MODULARITY, exp(position)};
        Grouping found = groups_by(host, graph, criterion, max_size);
        double excess = log((double)found.count / wanted);

        host_free(host, fabs(excess) < distance ? grouping->groups : found.groups);
        if (fabs(excess) < distance) {
            distance = fabs(excess);
            *grouping = found;
            chosen = criterion;
        }
        *(excess < 0 ? &too_few : &too_many) = (Try){position, excess};
        position = next_position(too_few, too_many, tries);
    }
    return chosen;
}
