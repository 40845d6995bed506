"""The recipes of docs/sharding.md, on real servers."""
from concurrent.futures import ThreadPoolExecutor

import psycopg2
import pytest

from support import generators, manual
from support.round_trips import LOG_ALL, statements_during
from support.servers import wait_until
from support.shards import PAGE, connect_shards

TENANTS = range(1, 8)
ONE_GRAPH = manual.examples(PAGE, "One graph behind postgres_fdw")[2].code


def edges_of(tenant):
    return generators.lfr(300, 0.1, seed=tenant)[0]


def insert_tenant(db, tenant):
    db.run("INSERT INTO tenant_links SELECT %s, unnest(%s), unnest(%s)",
           tenant, *edges_of(tenant).T.tolist())


def clusters_found_locally(db):
    rows = []
    for tenant in TENANTS:
        db.load("one_tenant", edges_of(tenant))
        rows += db.run("SELECT %s, * FROM pcon_de('one_tenant')", tenant)
    return rows


@pytest.fixture
def shards(db, new_server):
    servers = [new_server(LOG_ALL).start() for _ in range(3)]
    connect_shards(db, servers)
    db.load("local", generators.lfr(5000, 0.1)[0])
    db.run("INSERT INTO links TABLE local")
    return servers


def test_a_sharded_graph_equals_the_local_one(db, shards):
    assert all(shard.connect().value("SELECT count(*) FROM links") > 10_000 for shard in shards)
    assert db.run(ONE_GRAPH) == db.run("SELECT * FROM pcon_de('local')")
    assert db.run("SELECT * FROM pcon_peel('links')") == db.run("SELECT * FROM pcon_peel('local')")


def test_a_shard_that_dies_mid_read_is_an_error(db, shards):
    dying = shards[1].connect()
    dying.run("""ALTER TABLE links RENAME TO stored; CREATE SEQUENCE sent;
        CREATE VIEW links AS SELECT * FROM stored
        WHERE nextval('public.sent') < 12000 OR pg_sleep(600) IS NULL""")
    with ThreadPoolExecutor() as threads:
        call = threads.submit(db.run, ONE_GRAPH)
        wait_until(lambda: dying.run("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"))
        shards[1].stop("immediate")
        assert isinstance(call.exception(), psycopg2.OperationalError)
    assert db.cluster("pcon_de('local')")[0]


def test_pcon_around_sends_look_ups_and_gives_the_local_rows(db, shards):
    index, around = manual.examples(PAGE, "A graph that no one machine can hold")
    for shard in shards:
        manual.psql(shard.connect(), index.code)
    two_hubs_and_repeats = """SELECT -1, generate_series(0, 12000)
        UNION ALL SELECT generate_series(0, 12000), -2
        UNION ALL SELECT 8, 7 FROM generate_series(1, 12000)"""
    for table in "local", "links":
        db.run(f"INSERT INTO {table} {two_hubs_and_repeats}")
    sent = statements_during(db, shards[0], around.code)
    assert not db.messages and 8 <= len(sent) < 200
    assert all("= ANY" in statement for statement in sent if "DECLARE" in statement)
    for call in ("pcon_around('{}', ARRAY[7])", "pcon_around('{}', ARRAY[7, 9], repeats => 'sum')",
                 "pcon_around_as(NULL::pcon_node, '{}', ARRAY[('src', 7)::pcon_node])"):
        assert db.run("SELECT * FROM " + call.format("links")) == db.run(
            "SELECT * FROM " + call.format("local")) != []


def test_graphs_are_clustered_on_their_shards(db, shards):
    on_each_shard, on_coordinator, gather = manual.examples(PAGE, "Many graphs behind postgres_fdw")
    for number, shard in enumerate(shards):
        manual.psql(shard.connect(), on_each_shard.code)
        for tenant in TENANTS[number::3]:
            insert_tenant(shard.connect(), tenant)
    expected = clusters_found_locally(db)
    db.run("DROP EXTENSION pcon")
    manual.psql(db, on_coordinator.code)
    assert sorted(db.run(gather.code)) == expected


def test_both_uses_of_citus(db, needs, new_server):
    needs("citus")
    nodes = [new_server("shared_preload_libraries = 'citus'\ncitus.shard_count = 8")
             for _ in range(3)]
    for node in nodes:
        node.configure(f"citus.local_hostname = '{node.folder}'")
        node.start().connect().run("CREATE EXTENSION citus")
    citus = nodes[0].connect()
    citus.run("SELECT citus_set_coordinator_host(%s, 5432)", str(nodes[0].folder))
    for worker in nodes[1:]:
        citus.run("SELECT citus_add_node(%s, 5432)", str(worker.folder))

    create, cluster, index, around, joined = manual.examples(PAGE, "One graph in Citus")
    manual.psql(citus, create.code)
    citus.run("INSERT INTO links SELECT unnest(%s), unnest(%s)", *edges_of(0).T.tolist())
    db.load("local", edges_of(0))
    assert citus.run(cluster.code) == db.run("SELECT * FROM pcon_de('local')")
    manual.psql(citus, index.code)
    for example in around, joined:
        assert citus.run(example.code) == db.run(example.code.replace("links", "local")) != []
        assert not citus.messages

    create, gather = manual.examples(PAGE, "Many graphs in Citus")
    manual.psql(citus, create.code)
    for tenant in TENANTS:
        insert_tenant(citus, tenant)
    assert sorted(citus.run(gather.code)) == clusters_found_locally(db)

    nodes[2].stop("immediate")
    for example in cluster, gather:
        with pytest.raises(psycopg2.Error):
            citus.run(example.code)
