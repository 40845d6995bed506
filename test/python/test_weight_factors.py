"""No constant factor on the weights changes which rows a method returns."""
import numpy as np
import pytest

from support import generators

SEARCHES = ["pcon_best(@)", "pcon_best(@, min_share => 0.45)", "pcon_top(@)",
            "pcon_top(@, min_size => 5, max_size => 40)"]
EXACT_METHODS = ["pcon_spectral(@)", "pcon_spectral(@, method => 'power')",
                 "pcon_improve(@, members => ARRAY[0, 1, 2, 3])",
                 "pcon_local(@, seeds => ARRAY[5])",
                 "pcon_local(@, seeds => ARRAY[5], method => 'crd')"]


def rows_of(db, call, weight):
    graph = f"query => 'SELECT src, dst, {weight} AS w FROM edges', weight => 'w'"
    columns = "vertex, cluster" if "top" in call else "vertex"
    return db.run(f"SELECT {columns} FROM {call.replace('@', graph)} ORDER BY vertex")


@pytest.mark.parametrize("counts", [True, False])
def test_no_factor_changes_a_search(db, counts):
    edges = generators.watts_strogatz(20_000)
    rng = np.random.default_rng(1)
    db.load("edges", edges,
            rng.integers(3, 9, len(edges)) if counts else rng.lognormal(size=len(edges)))
    weights = ["w * 0.1", "w * 7e200", "w / 3e200"] + ["(w * 0.1)::float4"] * counts
    for call in SEARCHES:
        expected = rows_of(db, call, "w")
        assert expected and all(rows_of(db, call, weight) == expected for weight in weights)


def test_no_factor_breaks_the_ties_of_small_trees(db):
    rng = np.random.default_rng(1)
    for _ in range(30):
        later = np.arange(1, rng.integers(8, 30))
        edges = np.column_stack([later, (later * rng.random(len(later)) ** 0.3).astype(int)])
        db.load("edges", edges, rng.integers(1, 4, len(edges)))
        for call in SEARCHES + EXACT_METHODS:
            assert rows_of(db, call, "w * 0.1") == rows_of(db, call, "w") == rows_of(
                db, call, "w * 0.37")


def test_equal_weights_are_no_weights(db):
    db.load("edges", np.unique(np.sort(generators.lfr(1500, 0.3)[0]), axis=0))
    for call in SEARCHES + EXACT_METHODS:
        columns = "vertex, cluster" if "top" in call else "vertex"
        plain = call.replace("@", "'edges'")
        assert rows_of(db, call, "0.7") == db.run(f"SELECT {columns} FROM {plain} ORDER BY vertex")
