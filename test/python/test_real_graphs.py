"""The values to reach on the public graphs."""
import io

import numpy as np
import pytest
import scipy.sparse.csgraph

from support import planted, real_graphs, scores
from support.real_graphs import KNOWN

DBLP = KNOWN["com-DBLP"].file

PLAIN_CONDUCTANCE = """
    WITH found AS MATERIALIZED (SELECT * FROM {call}),
    simple AS (SELECT least(src, dst) a, greatest(src, dst) b, {weight}::float8 w
               FROM {table} WHERE src <> dst GROUP BY 1, 2),
    sides AS (SELECT w, (x.vertex IS NOT NULL)::int + (y.vertex IS NOT NULL)::int inside
              FROM simple LEFT JOIN found x ON x.vertex = a LEFT JOIN found y ON y.vertex = b)
    SELECT (SELECT min(conductance) FROM found),
        coalesce(sum(w) FILTER (WHERE inside = 1), 0) / sum(w * inside),
        sum(w * inside) <= sum(w)
    FROM sides"""


def check_in_plain_sql(db, call, table, weight="1"):
    [(reported, recomputed, is_smaller_side)] = db.run(
        PLAIN_CONDUCTANCE.format(call=call, table=table, weight=weight))
    assert reported == pytest.approx(recomputed, rel=1e-12)
    assert is_smaller_side


def labels_of_components(edges):
    ones = np.ones(len(edges), bool)
    matrix = scipy.sparse.coo_matrix((ones, edges.T), shape=(edges.max() + 1,) * 2)
    return scipy.sparse.csgraph.connected_components(matrix, directed=False)[1]


@pytest.mark.parametrize("file", [known.file for known in KNOWN.values()]
                         + ["amazon-1.90.ungraph.txt", "usairport-2010.konect.txt"])
def test_conductance_equals_plain_sql(real, file):
    db, table_of = real
    edges = real_graphs.edges_of(file)
    labels = labels_of_components(edges)[edges[:, 0]]
    db.load("largest", edges[labels == np.bincount(labels).argmax()])
    for function in "pcon_de", "pcon_core":
        check_in_plain_sql(db, f"{function}('{table_of(file)}', largest_component => true)",
                           "largest")


@pytest.mark.parametrize("file", ["lesmis.konect.txt", "usairport-2010.konect.txt"])
@pytest.mark.parametrize("repeats", ["sum", "max"])
def test_weighted_conductance_equals_plain_sql(real, file, repeats):
    db, _ = real
    rows = np.loadtxt(real_graphs.text_of(file).splitlines(), comments="%")
    db.load("weighted", rows[:, :2], rows[:, 2])
    for function in "pcon_de", "pcon_core", "pcon_best", "pcon_spectral":
        check_in_plain_sql(db, f"{function}('weighted', weight => 'w', repeats => '{repeats}')",
                           "weighted", f"{repeats}(w)")


def test_text_ids_and_negative_weights(real):
    db, _ = real
    for table, columns, file, header in [
            ("marvel", "src text, dst text, w int", "marvel-unimodal-edges.csv", True),
            ("bitcoin", "src int, dst int, w int, at float8", "soc-sign-bitcoinotc.csv", False)]:
        db.run(f"CREATE TABLE {table} ({columns})")
        db.cursor.copy_expert(f"COPY {table} FROM STDIN (FORMAT csv, HEADER {header})",
                              io.StringIO(real_graphs.text_of(file)))
    check_in_plain_sql(db, "pcon_de_as(NULL::text, 'marvel', weight => 'w')", "marvel", "sum(w)")
    check_in_plain_sql(db, "pcon_de('bitcoin')", "bitcoin")
    with pytest.raises(Exception, match=r"edge \(\d+, \d+\) has weight -\d"):
        db.run("SELECT pcon_de('bitcoin', weight => 'w')")


def test_stats_count_the_quirks(real):
    db, table_of = real
    enron = table_of("email-Enron.txt")
    assert db.run(f"SELECT row_count, edge_count, components, largest_component_size "
                  f"FROM pcon_stats('{enron}')") == [(367662, 183831, 1065, 33696)]
    assert db.value(f"SELECT self_loops FROM pcon_stats('{table_of('email-Eu-core.txt')}')") == 642


def test_the_papers_values_on_dblp(real):
    db, table_of = real
    dblp = table_of(DBLP)
    assert db.cluster(f"pcon_de('{dblp}')")[1] <= 0.030
    assert db.cluster(f"pcon_core('{dblp}')")[1] == pytest.approx(0.1066, abs=0.003)
    assert db.cluster(f"pcon_spectral('{dblp}')")[1] <= 0.0086
    assert db.cluster(f"pcon_best('{dblp}', effort => 1)")[1] <= 0.004116


@pytest.mark.parametrize("name", KNOWN)
def test_best_reaches_the_best_known_and_metis(real, name):
    db, table_of = real
    known = KNOWN[name]
    edges = real_graphs.edges_of(known.file)
    # The table has six decimals.
    for min_share, bound in (0, known.best * 1.01), (0.45, known.metis + 5e-7):
        members, conductance = db.cluster(
            f"pcon_best('{table_of(known.file)}', min_share => %s, largest_component => true)",
            min_share)
        inner = edges[np.isin(edges, members).all(1)]
        assert conductance <= bound
        assert len(set(labels_of_components(inner)[members])) == 1


@pytest.mark.parametrize("file, labels, leiden", [
    ("email-Eu-core.txt", "email-Eu-core-department-labels.txt", 0.592),
    ("football.edges", "football.clusters", 0.931)])
def test_partition_reaches_leidens_nmi(real, file, labels, leiden):
    db, table_of = real
    found = dict(db.run(f"SELECT vertex, cluster FROM pcon_partition('{table_of(file)}')"))
    assert scores.nmi(found, dict(real_graphs.rows_of(labels))) >= leiden


def test_a_large_cluster_is_divided_at_once_and_not_on_some_later_night(real):
    db, _ = real
    given = real_graphs.edges_of("email-Eu-core.txt")
    upsets = 0
    for seed in range(30):
        edges = np.random.default_rng(seed).permutation(given.max() + 1)[given]
        db.load("nightly", edges)
        db.run("DROP TABLE IF EXISTS yesterday;"
               "CREATE TABLE yesterday AS SELECT * FROM pcon_partition('nightly')")
        least_kept = 1
        for night in range(3):
            db.load("nightly", planted.grown(edges, 0.01, night))
            least_kept = min(least_kept, db.value(
                "SELECT avg((yesterday.cluster = today.cluster)::int) FROM yesterday "
                "JOIN pcon_partition('nightly', previous => 'yesterday') today USING (vertex)"))
        upsets += least_kept < 0.95
    assert upsets <= 3


def test_partition_reaches_leidens_f1_on_amazon(real):
    db, table_of = real
    table = table_of("amazon-1.90.ungraph.txt")
    found = dict(db.run(f"SELECT vertex, cluster FROM pcon_partition('{table}')"))
    assert scores.mean_f1(found, real_graphs.rows_of("amazon-1.90.cmty.txt")) >= 0.826
