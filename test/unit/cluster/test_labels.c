#include "cluster/labels.h"
#include "harness.h"

#define MAX_IDS 40
#define ROWS 100

TEST(rows_give_each_vertex_its_lowest_cluster_numbered_without_gaps)
{
    for (size_t id_count = 1; id_count <= MAX_IDS; id_count++) {
        int64_t ids[MAX_IDS];
        int64_t lowest[MAX_IDS];
        int64_t row_ids[ROWS];
        Labels labels = {0};

        for (size_t v = 0; v < id_count; v++) {
            ids[v] = 2 * (int64_t)v - 10;
            lowest[v] = INT64_MAX;
        }
        for (size_t row = 0; row < ROWS; row++) {
            size_t place = row == 0 ? 2 : random_below(random, 2 * id_count + 3);
            int64_t cluster = (int64_t)random_below(random, 50) - 25;

            row_ids[row] = (int64_t)place - 12;
            labels_add(host, &labels, cluster, 0);
            if (place % 2 == 0 && place / 2 - 1 < id_count && cluster < lowest[place / 2 - 1])
                lowest[place / 2 - 1] = cluster;
        }
        labels_find_vertices(host, &labels, row_ids, ids, id_count);
        labels_sort(host, &labels);

        Grouping found = labels_by_vertex(host, &labels, id_count);
        uint64_t used = 0;

        for (size_t v = 0; v < id_count; v++) {
            CHECK((found.groups[v] == NO_VERTEX) == (lowest[v] == INT64_MAX));
            used |= found.groups[v] == NO_VERTEX ? 0 : UINT64_C(1) << found.groups[v];
            for (size_t u = 0; u < id_count; u++)
                CHECK((found.groups[u] < found.groups[v]) == (lowest[u] < lowest[v]));
        }
        CHECK(used + 1 == UINT64_C(1) << found.count);
        host_free(host, found.groups);
        labels_free(host, &labels);
    }
}
