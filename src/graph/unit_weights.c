#include "graph/unit_weights.h"

#include <math.h>
#include <string.h>

#include "graph/vertex_set.h"

#define DROPPED_UNIT (UINT64_C(1) << (52 - UNIT_WEIGHT_BITS))

/*
 * A ratio with a small odd denominator stays well clear of one half, even with the noise of
 * single precision. One with a power of two could sit on it, so the threshold is a little off.
 */
#define ROUNDING_OFFSET ((uint64_t)(0.4993964512 * (double)DROPPED_UNIT))

/* Far from underflow, so that a search can still multiply and divide by it. */
#define LEAST_UNIT_WEIGHT 0x1p-900

/* Weights such as 3 and 10, or 0.35 and 0.99, become whole numbers, so equal sums stay equal. */
#define MAX_PARTS 100
#define SINGLE_PRECISION_NOISE 0x1.3p-23

typedef struct WeightRange {
    double smallest;
    double largest;
} WeightRange;

static double round_mantissa(double value)
{
    uint64_t bits;

    memcpy(&bits, &value, sizeof(bits));
    bits = (bits + ROUNDING_OFFSET) & ~(DROPPED_UNIT - 1);
    memcpy(&value, &bits, sizeof(bits));
    return value;
}

static double unit_weight(double weight, double unit)
{
    double ratio = weight / unit;

    return ratio > LEAST_UNIT_WEIGHT ? round_mantissa(ratio) : LEAST_UNIT_WEIGHT;
}

static WeightRange range_of_weights(Host *host, const Graph *graph)
{
    WeightRange range = {INFINITY, 0};

    FOR_RANGE (host, arc, 0, graph_arc_count(graph)) {
        double weight = graph->weights[arc];

        range.smallest = weight < range.smallest ? weight : range.smallest;
        range.largest = weight > range.largest ? weight : range.largest;
    }
    return range;
}

static bool is_nearly_whole(double value)
{
    return !(fabs(value - rint(value)) > SINGLE_PRECISION_NOISE * value);
}

/* Into how many parts the smallest weight divides if all weights are multiples of one; or 0. */
static int common_parts(Host *host, const Graph *graph, double smallest)
{
    int parts = 1;

    FOR_RANGE (host, arc, 0, graph_arc_count(graph)) {
        double ratio = graph->weights[arc] / smallest;

        for (int step = parts; !is_nearly_whole(ratio * parts); parts += step) {
            if (parts + step > MAX_PARTS)
                return 0;
        }
    }
    return parts;
}

/* That part, times the power of two that brings the largest weight to between 1 and 2. */
static double unit_of(WeightRange range, int parts)
{
    int exponent;
    double part = frexp(range.smallest, &exponent) / parts;
    double largest = frexp(range.largest, &exponent);

    return ldexp(part, exponent + ilogb(round_mantissa(largest / part)));
}

Graph unit_weights_create(Host *host, const Graph *graph)
{
    Graph view = graph_view_create(graph);

    view.weights = view.volumes = NULL;
    if (graph->weights && graph_arc_count(graph) > 0) {
        WeightRange range = range_of_weights(host, graph);
        double unit = unit_of(range, (int)greater(common_parts(host, graph, range.smallest), 1));

        if (unit_weight(range.smallest, unit) < unit_weight(range.largest, unit)) {
            view.weights = HOST_ARRAY(host, double, graph_arc_count(graph));
            FOR_RANGE (host, arc, 0, graph_arc_count(graph))
                view.weights[arc] = unit_weight(graph->weights[arc], unit);
        }
    }
    graph_sum_volumes(host, &view);
    return view;
}

bool unit_weights_are_exact(Host *host, const Graph *graph)
{
    WeightRange range = range_of_weights(host, graph);
    int parts = common_parts(host, graph, range.smallest);

    return parts > 0 && range.largest / range.smallest * parts < (2 << UNIT_WEIGHT_BITS) - 0.5;
}

void unit_weights_free(Host *host, Graph *view)
{
    host_free(host, view->weights);
    host_free(host, view->volumes);
    graph_view_free(host, view);
}
