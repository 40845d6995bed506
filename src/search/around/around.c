/*
 * The seeds with their plain neighbours are the first answer. Then a set grows from the seeds, a
 * vertex at a time, and the stage with the most evidence replaces that answer if it has more.
 * Growth goes in rounds, each half as large again as the last, and lists are read only between
 * rounds. So a community of n costs about log n questions to the source.
 */
#include "search/around/around.h"

#include "base/sort.h"
#include "search/around/evidence.h"

#define MOST_ROUNDS 24
#define ROUND_STEP 4
#define LEAST_LOOKUPS 32
#define BATCH_VERTICES 256

/* What a link to a seed, and one to a seed or its neighbour, adds to a vertex's head start. */
#define SEED_HEAD_START 1.5
#define NEAR_HEAD_START 0.7

/* A member is loose if its links are below this share of both its degree and the median's links. */
#define LOOSE_SHARE 0.5

/* Growth looks this many members further than half again its peak. */
#define PATIENCE 16

/* See quality_of. A graph without communities has stages of less than the least. */
#define HIGHEST_QUALITY 1.6
#define LIKELY_QUALITY 0.6
#define LEAST_QUALITY 0.1

typedef struct Search {
    Host *host;
    Surroundings known;
    GrowingSet set;
    size_t min_size;
    size_t max_size;
    size_t allowance; /* the members that the budget is for */

    VertexList near; /* the seeds and their listed neighbours */
    double near_evidence;
    double clustering;

    double peak_evidence; /* of any stage, within the limits or not */
    size_t peak_size;

    VertexList best;
    double best_evidence; /* negative until some set is within the limits */
    size_t best_prefix;   /* if not 0, the best is this many of the members, and not yet copied */
} Search;

static void copy_members(Search *search, VertexList *to, size_t count)
{
    HOST_RESERVE(search->host, to->items, to->capacity, count);
    host_copy(search->host, to->items, search->set.members.items, count * sizeof(Vertex));
    to->count = count;
}

static bool is_within_limits(const Search *search, size_t size)
{
    return size >= search->min_size && size <= search->max_size;
}

static bool is_budget_spent(const Search *search)
{
    return search->known.cost >= search->allowance * ARCS_PER_MEMBER;
}

static bool has_answer(const Search *search)
{
    return search->best_evidence >= 0;
}

static void consider(Search *search, double evidence)
{
    if (is_within_limits(search, search->set.members.count) && evidence > search->best_evidence) {
        search->best_evidence = evidence;
        search->best_prefix = search->set.members.count;
    }
}

static void save_best(Search *search)
{
    if (search->best_prefix > 0)
        copy_members(search, &search->best, search->best_prefix);
    search->best_prefix = 0;
}

/* The keys of the vertices' links, with the most first. Puts the vertices in that order too. */
static uint64_t *sort_by_links(const Search *search, VertexList *list)
{
    uint64_t *keys = HOST_ARRAY(search->host, uint64_t, list->count);

    FOR_RANGE (search->host, i, 0, list->count)
        keys[i] = ~key_of_double(search->set.ties[list->items[i]].links);
    sort_by_key(search->host, keys, list->items, list->count);
    return keys;
}

/* Reads the unread vertices with the most links. Past the budget, only for want of an answer. */
static void explore(Search *search, size_t wanted)
{
    VertexList *frontier = &search->set.frontier;
    size_t count = lesser(wanted, frontier->count);
    size_t done = 0;

    host_free(search->host, sort_by_links(search, frontier));
    while (done < count && (!is_budget_spent(search) || (done == 0 && !has_answer(search)))) {
        size_t batch = lesser(count - done, BATCH_VERTICES);

        growing_set_read(&search->set, &frontier->items[done], batch, MOST_NEIGHBORS);
        done += batch;
    }
    frontier->count -= done;
    if (done > 0)
        host_copy(search->host, frontier->items, &frontier->items[done],
                  frontier->count * sizeof(Vertex));
}

static size_t half_again(size_t count)
{
    return count + count / 2;
}

static void explore_for_round(Search *search)
{
    explore(search, greater(half_again(search->set.members.count), LEAST_LOOKUPS));
}

static void give_head_start(Search *search, double factor)
{
    FOR_RANGE (search->host, v, 0, search->known.count)
        search->set.ties[v].head_start += factor * search->set.ties[v].links;
}

/* Nobody outside counts against the plain neighbours: it is growth past them that needs proof. */
static void consider_neighbors(Search *search, size_t most)
{
    GrowingSet *set = &search->set;

    give_head_start(search, SEED_HEAD_START);
    explore(search, most);
    FOR_RANGE (search->host, v, 0, search->known.count) {
        set->ties[v].is_near = search->known.vertices[v].knowledge == LISTED;
        if (set->ties[v].is_near)
            vertex_list_add(search->host, &search->near, v);
    }
    growing_set_restart(set, search->near.items, search->near.count);
    give_head_start(search, NEAR_HEAD_START);
    search->clustering = cycle_share(set);
    search->near_evidence = evidence_for(set, 0, search->clustering);
    consider(search, search->near_evidence);
    save_best(search);
    explore_for_round(search);
}

/* Early choices rest on few links, and some prove wrong. */
static void drop_loose_members(Search *search)
{
    GrowingSet *set = &search->set;
    VertexList kept = {0};
    size_t count = set->members.count;

    copy_members(search, &kept, count);
    host_free(search->host, sort_by_links(search, &kept));

    double median = set->ties[kept.items[(count - 1) / 2]].links;

    kept.count = 0;
    FOR_RANGE (search->host, i, 0, count) {
        Vertex v = set->members.items[i];
        double links = set->ties[v].links;

        if (v < search->known.seed_count || links >= LOOSE_SHARE * median ||
            links >= LOOSE_SHARE * search->known.vertices[v].degree)
            kept.items[kept.count++] = v;
    }
    if (kept.count < count)
        growing_set_restart(set, kept.items, kept.count);
    host_free(search->host, kept.items);
}

static double consider_stage(Search *search)
{
    GrowingSet *set = &search->set;
    double evidence = evidence_for(set, growing_set_rival_pull(set), search->clustering);

    if (evidence > search->peak_evidence) {
        search->peak_evidence = evidence;
        search->peak_size = set->members.count;
    }
    consider(search, evidence);
    return evidence;
}

/* Inside a community, quality rises at most as the square of the size. */
static bool is_hopeless(const Search *search, double evidence)
{
    double room = (double)search->allowance / (double)search->set.members.count;

    return evidence > 0 &&
           quality_of(evidence, search->set.members.count) * room * room < LEAST_QUALITY;
}

static bool has_gone_far_enough(const Search *search, double evidence)
{
    size_t size = search->set.members.count;
    double quality_needed = quality_of(search->best_evidence, size);
    bool is_past_peak = size >= half_again(search->peak_size) + PATIENCE;

    return size >= search->max_size || quality_needed > HIGHEST_QUALITY ||
           (quality_needed > LIKELY_QUALITY && is_past_peak) ||
           (has_answer(search) && is_hopeless(search, evidence));
}

typedef enum RoundEnd {
    REACHED_GOAL,
    NEEDS_LISTS,
    NOBODY_LEFT,
    GONE_FAR_ENOUGH
} RoundEnd;

/* The last stage of a round is judged in the next, when its rivals have been read. */
static RoundEnd grow(Search *search, size_t goal, bool is_last)
{
    GrowingSet *set = &search->set;

    while (set->members.count < goal) {
        Vertex next = growing_set_next(set);

        if (next == NO_VERTEX && set->frontier.count > 0 && !is_last)
            return NEEDS_LISTS;
        if (has_gone_far_enough(search, consider_stage(search)))
            return GONE_FAR_ENOUGH;
        if (next == NO_VERTEX)
            return set->frontier.count > 0 ? NEEDS_LISTS : NOBODY_LEFT;
        growing_set_add(set, next);
    }
    return REACHED_GOAL;
}

/* Reads the hub with the most links, if there is one. */
static bool read_a_hub(Search *search)
{
    const Tie *ties = search->set.ties;
    Vertex hub = NO_VERTEX;

    FOR_RANGE (search->host, v, 0, search->known.count) {
        if (search->known.vertices[v].knowledge == HUB &&
            ties[v].links > (hub == NO_VERTEX ? 0 : ties[hub].links))
            hub = (Vertex)v;
    }
    if (hub == NO_VERTEX)
        return false;
    growing_set_read(&search->set, &hub, 1, NO_NEIGHBOR_LIMIT);
    return search->known.vertices[hub].knowledge == LISTED;
}

/* Only min_size can make it go on past the budget. */
static void consider_stages(Search *search)
{
    size_t goal = search->known.seed_count + ROUND_STEP;

    growing_set_restart(&search->set, NULL, 0);
    for (size_t round = 1;; round++) {
        bool is_last = round >= MOST_ROUNDS || is_budget_spent(search);
        RoundEnd end = grow(search, is_last && has_answer(search) ? SIZE_MAX : goal, is_last);

        save_best(search);
        if (end == GONE_FAR_ENOUGH || (has_answer(search) && (is_last || end == NOBODY_LEFT)))
            return;
        if (end == NOBODY_LEFT && !read_a_hub(search))
            return;
        if (end == REACHED_GOAL) {
            goal = half_again(goal) + ROUND_STEP;
            if (!is_last)
                drop_loose_members(search);
        }
        explore_for_round(search);
    }
}

static bool are_neighbors_better(const Search *search, bool was_cut_short)
{
    double overlap = evidence_of_overlap(&search->set, &search->near, search->clustering);
    bool is_weak = quality_of(search->best_evidence, search->best.count) < LEAST_QUALITY;

    return (is_weak && !was_cut_short) || overlap * search->near_evidence > search->best_evidence;
}

/* Without any set within the limits, the set holds the seeds' whole components, and stays. */
static void settle(Search *search, AroundLimits limits)
{
    bool was_cut_short = search->set.members.count == limits.max_size;

    if (!has_answer(search))
        return;
    growing_set_restart(&search->set, search->best.items, search->best.count);
    if (is_within_limits(search, search->near.count) && are_neighbors_better(search, was_cut_short))
        growing_set_restart(&search->set, search->near.items, search->near.count);
}

Community around_find(Host *host, NeighborSource *source, NeighborLists seeds, AroundLimits limits)
{
    size_t max_size = limits.max_size > 0 ? limits.max_size
                                          : greater(limits.min_size, seeds.count) + MEMBER_BUDGET;
    size_t allowance = lesser(greater(max_size, MEMBER_BUDGET), MAX_VERTICES);
    Search search = {.host = host,
                     .known = surroundings_create(host, source, seeds),
                     .min_size = limits.min_size,
                     .max_size = max_size,
                     .allowance = allowance,
                     .best_evidence = -1};

    search.set = growing_set_create(&search.known);
    consider_neighbors(&search, greater(allowance - seeds.count, MEMBER_BUDGET));
    consider_stages(&search);
    settle(&search, limits);

    Community community = community_of(&search.set);

    host_free(host, search.near.items);
    host_free(host, search.best.items);
    growing_set_free(&search.set);
    surroundings_free(&search.known);
    return community;
}
