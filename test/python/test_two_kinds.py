"""Two kinds of vertex: planted markets, the warning, and node types that are moved or altered."""
import re

import psycopg2.errors
import pytest

from support import scores
from support.database import Database
from support.markets import planted_labels, planted_markets

TABLES = """
    CREATE TABLE users (id int PRIMARY KEY, tenant int, code text UNIQUE, UNIQUE (tenant, id));
    CREATE TABLE products (LIKE users INCLUDING ALL);
    CREATE TABLE admins (id int PRIMARY KEY REFERENCES users);
    CREATE TABLE guests (id int PRIMARY KEY REFERENCES users);
    CREATE TABLE shops (id int PRIMARY KEY) PARTITION BY HASH (id);
    CREATE TABLE shops_0 PARTITION OF shops FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE shops_1 PARTITION OF shops FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    CREATE TABLE purchases (a int REFERENCES users, b int REFERENCES products);
    INSERT INTO users VALUES (1, 1, 'x'), (2, 1, 'y');
    INSERT INTO products TABLE users;
    INSERT INTO purchases VALUES (1, 1), (1, 2), (2, 2)"""
PARTITIONED = """
    CREATE TABLE t (a int REFERENCES users, b int REFERENCES shops) PARTITION BY LIST (a)"""
DIFFERENT_TABLES = [
    "CREATE TABLE t (a int REFERENCES admins, b int REFERENCES products)",
    "CREATE TABLE t (a int, b int, c int, FOREIGN KEY (c, a) REFERENCES users (tenant, id), "
    "FOREIGN KEY (c, b) REFERENCES products (tenant, id))",
    PARTITIONED,
    PARTITIONED + "; ALTER TABLE t RENAME TO whole; CREATE TABLE t (b int, a int); "
    "ALTER TABLE whole ATTACH PARTITION t DEFAULT",
    "CREATE TABLE t (b int, a int) PARTITION BY LIST (a); "
    "ALTER TABLE t ATTACH PARTITION purchases DEFAULT",
    "CREATE VIEW v (x, y) AS TABLE purchases; CREATE VIEW t AS SELECT y::int8 a, x b FROM v",
    "CREATE VIEW t AS WITH w AS (TABLE purchases) "
    "SELECT * FROM (SELECT a, b FROM w GROUP BY 1, 2) s",
    "CREATE VIEW t AS SELECT l.* FROM purchases p JOIN purchases q USING (a), "
    "LATERAL (SELECT a, q.b) l"]
NO_EVIDENCE = [
    "CREATE TABLE t (a int REFERENCES users, b int REFERENCES users)",
    "CREATE TABLE t (a int REFERENCES users, b int)",
    "CREATE TABLE t (a int REFERENCES users, b int REFERENCES admins)",
    "CREATE TABLE t (a int REFERENCES guests, b int REFERENCES admins)",
    "CREATE TABLE t (a int REFERENCES shops_0, b int REFERENCES shops_1)",
    "CREATE TABLE t (a int REFERENCES users REFERENCES products, b int REFERENCES products)",
    "CREATE TABLE t (a int PRIMARY KEY REFERENCES t, b int REFERENCES t)",
    "CREATE VIEW t AS SELECT a, -b AS b FROM purchases",
    "CREATE VIEW t AS SELECT p.a, q.a AS b FROM purchases p JOIN purchases q USING (b)",
    "CREATE VIEW t AS WITH RECURSIVE r AS (SELECT a, -b b FROM purchases UNION TABLE r) TABLE r"]


def warnings(db, sql):
    db.run(sql)
    return [message for message in db.messages if message.startswith("WARNING")]


def advised_call(db, sql):
    [warning] = warnings(db, sql)
    return re.search(r"HINT: .*?[Cc]all (.*)\.\n", warning)[1]


@pytest.mark.parametrize("shape", [
    {}, {"skew": 2}, {"users": 40, "products": 40},
    {"users": 600, "products": 30, "basket": 6, "mixing": 0.1},
    {"users": 200, "products": 200, "basket": 6, "mixing": 0.1},
    {"users": 1000, "products": 500, "basket": 5, "mixing": 0.1, "skew": 2}])
def test_partition_recovers_planted_markets(db, shape):
    markets = planted_markets(10, **shape)
    db.load("purchases", markets.purchases)
    rows = db.run("SELECT (vertex).kind, (vertex).id, cluster "
                  "FROM pcon_partition_as(NULL::pcon_node, 'purchases')")
    found = {(kind, node): cluster for kind, node, cluster in rows}
    planted = planted_labels(markets)
    assert found.keys() == planted.keys()
    assert scores.nmi(found, planted) >= 0.95
    assert len({(kind, cluster) for kind, _, cluster in rows}) == 2 * len(set(found.values()))


def test_the_warning_comes_where_keys_lead_to_different_tables(db):
    db.run(TABLES)
    for setup in DIFFERENT_TABLES + NO_EVIDENCE:
        db.run("BEGIN; " + setup)
        for rows in "'t'", "query => 'TABLE t'":
            found = warnings(db, f"SELECT pcon_de({rows}, source => 'a', target => 'b')")
            assert len(found) == (setup in DIFFERENT_TABLES), setup
        assert not warnings(db, "SELECT pcon_de_as(NULL::pcon_node, 't', 'a', 'b')")
        db.run("ROLLBACK")


@pytest.mark.parametrize("has_keys, first, second, warns", [
    (False, "pcon kind: user", "pcon kind: product", True),
    (False, "pcon kind: user", "pcon kind: user", False),
    (False, "pcon kind: user", None, False),
    (False, "the kind: user", "the kind: product", False),
    (True, "pcon kind: party", "pcon kind: party", False),
    (True, "pcon kind: user", "pcon", True)])
def test_comments_declare_kinds_and_overrule_keys(db, has_keys, first, second, warns):
    db.run(TABLES + "; CREATE TABLE t AS TABLE purchases")
    table = "purchases" if has_keys else "t"
    db.run(f"CREATE VIEW above AS TABLE {table}")
    readers = {"above": ["'above'"], table: [f"'{table}'", "query => 'TABLE above'"]}
    for commented in readers:
        db.run(f"COMMENT ON COLUMN {commented}.a IS %s; COMMENT ON COLUMN {commented}.b IS %s",
               first, second)
        for rows in readers[commented]:
            assert len(warnings(db, f"SELECT pcon_de({rows})")) == warns, rows


def test_the_warning_comes_once_and_gives_a_call_that_runs(db):
    db.run(TABLES + """;
        CREATE TABLE coded (
            a text REFERENCES users (code), b text REFERENCES products (code), n int);
        INSERT INTO coded VALUES ('x', 'x', 1)""")
    assert advised_call(db, "SELECT pcon_conductance('purchases', ARRAY[id]) FROM users") == (
        "pcon_conductance('purchases', ...) with members such as ARRAY[('a', ...)::pcon_node]")
    db.run('CREATE SCHEMA "Far away"; ALTER EXTENSION pcon SET SCHEMA "Far away"')
    for table, vertex_count in ("purchases", 4), ("coded", 2):
        call = advised_call(db, f"""SELECT "Far away".pcon_stats('{table}')""")
        assert db.value(f"SELECT vertex_count FROM {call}") == vertex_count


def test_before_the_update_the_warning_asks_for_it(db):
    db.run("DROP EXTENSION pcon; CREATE EXTENSION pcon VERSION '0.1.0';" + TABLES)
    call = advised_call(db, "SELECT pcon_stats('purchases')")
    assert "After ALTER EXTENSION pcon UPDATE" in db.messages[0]
    assert db.value(f"ALTER EXTENSION pcon UPDATE; SELECT vertex_count FROM {call}") == 4


def test_the_update_takes_no_type_of_the_user(db):
    db.run("""DROP EXTENSION pcon; CREATE SCHEMA mine;
        CREATE EXTENSION pcon VERSION '0.1.0' SCHEMA mine;
        CREATE DOMAIN mine.text AS int; CREATE DOMAIN mine.uuid AS int;
        CREATE DOMAIN pg_temp.text AS int;
        CREATE TYPE mine.pcon_node AS (kind pg_catalog.text, id bigint)""")
    with pytest.raises(psycopg2.errors.DuplicateObject):
        db.run("ALTER EXTENSION pcon UPDATE")
    db.run("DROP TYPE mine.pcon_node; ALTER EXTENSION pcon UPDATE")
    assert db.run("""SELECT DISTINCT typnamespace::regnamespace::name
        FROM pg_attribute JOIN pg_type t ON t.oid = atttypid
        WHERE attrelid::regclass::name ~ '^mine'""") == [("pg_catalog",)]


@pytest.mark.parametrize("change", ["ALTER ATTRIBUTE id TYPE text", "ALTER ATTRIBUTE kind TYPE int",
                                    "DROP ATTRIBUTE kind", "ADD ATTRIBUTE more int",
                                    "DROP ATTRIBUTE id, ADD ATTRIBUTE id bigint"])
def test_an_altered_node_type_is_refused(db, change):
    call = "SELECT vertex FROM pcon_de_as(NULL::pcon_node, query => 'SELECT 1 a, 1 b')"
    db.run(call)
    db.run("ALTER TYPE pcon_node " + change)
    with pytest.raises(psycopg2.errors.ObjectNotInPrerequisiteState, match="has been altered"):
        db.run(call)


def test_a_node_type_that_is_mended_works_again(db):
    db.run("ALTER TYPE pcon_node ADD ATTRIBUTE more int; ALTER TYPE pcon_node DROP ATTRIBUTE more")
    assert db.run("SELECT (vertex).* FROM pcon_local_as(NULL::pcon_node, "
                  "query => 'SELECT 1 a, 1 b', seeds => ARRAY[('b', 1)::pcon_node])") == [("b", 1)]


def test_nodes_are_in_the_order_of_the_database_collation(db):
    if not db.run("SELECT 1 FROM pg_collation WHERE collname = 'und-x-icu'"):
        pytest.skip("the server has no ICU")
    db.run("CREATE DATABASE worded TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'und-u-kn'")
    worded = Database(dbname="worded")
    worded.run("""CREATE EXTENSION pcon;
        CREATE TABLE plain AS
        SELECT i AS a, left(translate(md5(i::text), 'ab', 'Aé'), 3) COLLATE "C" AS "B"
        FROM generate_series(1, 300) i;
        CREATE TABLE formed AS
        SELECT ('a', a)::pcon_text_node a, ('B', "B")::pcon_text_node b FROM plain""")
    expected = worded.run("SELECT a FROM formed UNION SELECT b FROM formed ORDER BY 1")
    assert expected[:2] == [("(a,1)",), ("(a,2)",)]
    for table in "plain", "formed":
        assert worded.run(
            "SELECT vertex FROM pcon_partition_as(NULL::pcon_text_node, %s, 1)", table) == expected
        assert worded.value(
            "SELECT pcon_conductance(%s, array_agg(a) || array_agg(b)) FROM formed", table) == 1
    worded.close()
    db.run("DROP DATABASE worded WITH (FORCE)")
