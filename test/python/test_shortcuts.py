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
