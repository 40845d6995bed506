/* Each row must still name its two ids, each on its own side. */
#include "harness.h"
#include "load/two_sides.h"

#define ID_OF(number) (7 * (int64_t)(number)-50)

/* A row's weight is its place in `ends`. */
static void check_rows(const EdgeBlocks *rows, const Vertex *ends, TwoSides sides, int first_end,
                       bool *is_used)
{
    for (size_t index = 0; index < edge_block_count(rows); index++) {
        const RowBlock *block = rows->blocks[index];

        for (size_t i = 0; i < 2 * edge_block_rows(rows, index); i++) {
            Vertex v = block->ends[i];

            CHECK((v < sides.counts[first_end]) == ((int)(i % 2) == first_end));
            CHECK(sides.ids[v] == ID_OF(ends[2 * (size_t)block->weights[i / 2] + i % 2]));
            is_used[v] = true;
        }
    }
}

static void check_separation(Host *host, Random *random, size_t id_count, size_t row_count)
{
    int first_end = (int)random_below(random, 2);
    Vertex *ends = HOST_ARRAY(host, Vertex, 2 * row_count);
    int64_t *ids = HOST_ARRAY(host, int64_t, id_count);
    EdgeBlocks rows = {.weighted = true};

    for (size_t number = 0; number < id_count; number++)
        ids[number] = ID_OF(number);
    for (size_t row = 0; row < row_count; row++) {
        ends[2 * row] = (Vertex)random_below(random, id_count);
        ends[2 * row + 1] = (Vertex)random_below(random, id_count);
        edge_blocks_append(host, &rows, &ends[2 * row], &(double){(double)row}, 1);
    }

    TwoSides sides = two_sides_separate(host, &rows, ids, id_count, first_end);
    size_t vertex_count = sides.counts[0] + sides.counts[1];
    bool *is_used = HOST_ARRAY(host, bool, vertex_count);

    check_rows(&rows, ends, sides, first_end, is_used);
    for (size_t v = 0; v < vertex_count; v++) {
        CHECK(is_used[v]);
        CHECK(v == 0 || v == sides.counts[first_end] || sides.ids[v - 1] < sides.ids[v]);
    }
    edge_blocks_free(host, &rows);
    host_free(host, is_used);
    host_free(host, sides.ids);
    host_free(host, ends);
}

TEST(two_sides_keep_every_row_and_the_order_of_ids)
{
    check_separation(host, random, 0, 0);
    check_separation(host, random, 1, 1);
    for (int trial = 0; trial < 50; trial++)
        check_separation(host, random, 1 + random_below(random, 2000), random_below(random, 3000));
}
