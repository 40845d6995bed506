#include "cluster/nmi.h"

#include <math.h>

#include "base/sort.h"

Contingency contingency_create(Host *host, uint64_t salt)
{
    return (Contingency){.host = host, .pairs = {.salt = salt}};
}

static void count(Host *host, Histogram *histogram, size_t label)
{
    HOST_RESERVE(host, histogram->counts, histogram->capacity, label + 1);
    histogram->counts[label]++;
}

void contingency_add(Contingency *table, uint32_t first, uint32_t second)
{
    int64_t pair = (int64_t)key_of_pair(first, second);
    Vertex cell;

    integer_map_number(table->host, &table->pairs, &pair, &cell, 1);
    count(table->host, &table->first, first);
    count(table->host, &table->second, second);
    count(table->host, &table->joint, cell);
    table->total++;
}

/* Adds in the order of the counts, so that the order of rows cannot change a bit. */
static double entropy(Host *host, Histogram histogram, uint64_t total)
{
    uint64_t *counts = HOST_ARRAY(host, uint64_t, histogram.capacity);
    Sum sum = {0};

    host_copy(host, counts, histogram.counts, histogram.capacity * sizeof(uint64_t));
    sort_by_key(host, counts, NULL, histogram.capacity);
    FOR_RANGE (host, i, 0, histogram.capacity) {
        double share = (double)counts[i] / (double)total;

        if (share > 0)
            sum_add(&sum, -share * log(share));
    }
    host_free(host, counts);
    return sum_value(sum);
}

double contingency_nmi(const Contingency *table)
{
    Host *host = table->host;
    double both =
        entropy(host, table->first, table->total) + entropy(host, table->second, table->total);

    if (both == 0)
        return 1;
    return fmin(fmax(2 * (both - entropy(host, table->joint, table->total)) / both, 0), 1);
}
