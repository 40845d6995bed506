"""The quick paths for ids and result rows give what the plain ones do."""
import itertools

import numpy as np
import pytest


def test_a_result_that_spills_can_be_read_backwards(db):
    db.load("edges", np.column_stack([np.arange(40_000), np.arange(40_000) + 1]))
    expected = db.run("SELECT * FROM pcon_de('edges')")
    db.run("BEGIN; SET LOCAL work_mem = '256kB';"
           "DECLARE members SCROLL CURSOR FOR SELECT * FROM pcon_de('edges')")
    assert db.run("FETCH ALL members") == expected == db.run("FETCH BACKWARD ALL members")[::-1]
    assert len(expected) == 20_000
    db.run("ROLLBACK")


@pytest.mark.parametrize("letters", ["aB_~ 0", "aB\u00e9\uffee\U0001f600"])
@pytest.mark.parametrize("collation", ["default", "C", "POSIX", "C.utf8"])
def test_texts_are_in_order_where_comparing_is_spared(db, collation, letters):
    words = ["".join(word) for size in (1, 2, 4)
             for word in itertools.product(letters, repeat=size)]
    db.run(f"""DROP TABLE IF EXISTS words; CREATE TABLE words AS SELECT
        word COLLATE "{collation}" AS src, 'hub' COLLATE "{collation}" AS dst
        FROM unnest(%s) word""", words)
    removed = db.run("SELECT vertex FROM pcon_peel_as(NULL::text, 'words', 'core') "
                     "WHERE vertex <> 'hub'")
    assert removed == db.run("SELECT src FROM words ORDER BY src")


@pytest.mark.parametrize("ids, weights", [("int2", "float4"), ("int4", "int2"), ("int8", "int4"),
                                          ("int4", "int8"), ("int8", "float8")])
def test_rows_read_in_place_equal_rows_of_a_query(db, ids, weights):
    db.run(f"""DROP TABLE IF EXISTS typed; CREATE TABLE typed AS SELECT
        (i * 7 % 301 - 150)::{ids} AS src, nullif(i * i % 97 - 40, 4)::{ids} AS dst,
        (i % 5 * 1.25)::{weights} AS w FROM generate_series(1, 3000) i""")
    converted = "query => 'SELECT src + 0, dst + 0, w::numeric AS w FROM typed'"
    for columns in ("* FROM pcon_peel", "row_count, self_loops, null_rows FROM pcon_stats"):
        assert (db.run(f"SELECT {columns}('typed', weight => 'w')")
                == db.run(f"SELECT {columns}({converted}, weight => 'w')"))


FILLERS = ["i % 2 = 0", "i::int2", "i", "i::int8", "md5(i::text)::uuid", "'x'::name", "i / 7.0",
           "repeat('x', i % 9)", "repeat('x', 120 + i % 12)", "repeat('x', i % 2 * 9000)",
           "ARRAY[i::float8]", "nullif(i % 50, 0)", "(SELECT string_agg(md5(j::text), '') "
           "FROM generate_series(0, (i % 40 = 0)::int * 300) j)"]


@pytest.mark.parametrize("seed", range(24))
def test_rows_of_any_layout_give_the_graph_of_their_three_columns(db, seed):
    """The values come with short and long headers, compressed, toasted and NULL."""
    rng = np.random.default_rng(seed)
    kind, form = [("text", "repeat('v', {0} * 4) || {0}"), ("text", "({0})::text"),
                  ("numeric", "{0} * 0.5"), ("int8", "({0})::int8")][seed % 4]
    columns = [f"{form.format('i * 7 % 41')} AS src", f"{form.format('i * i % 37')} AS dst",
               f"(1 + i % 5)::{rng.choice(['int2', 'float8', 'numeric'])} AS w"]
    columns += [f"{filler} AS c{i}"
                for i, filler in enumerate(rng.choice(FILLERS, seed if seed > 20 else seed % 5))]
    rows = f"SELECT {', '.join(rng.permutation(columns))} FROM generate_series(1, 200) i"
    db.run(f"DROP TABLE IF EXISTS laid_out; CREATE TABLE laid_out AS {rows}")
    call = f"SELECT * FROM pcon_peel_as(NULL::{kind}, source => 'src', target => 'dst', "
    expected = db.run(call + "weight => 'w', query => %s)", rows)
    assert len(expected) == 41
    assert db.run(call + "weight => 'w', edges => 'laid_out')") == expected
