"""A call beside a transaction that replaces a relation gives the right rows or 40001."""
from concurrent.futures import ThreadPoolExecutor

import psycopg2.errors
import pytest

from support.database import Database
from support.servers import wait_until

SCHEMA = """
    CREATE TABLE source (src, dst) AS VALUES (1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (4, 7),
        (5, 6), (5, 7), (6, 7);
    CREATE TABLE edges AS TABLE source;
    CREATE INDEX ON edges (src, dst);
    CREATE INDEX ON edges (dst, src);
    CREATE TABLE staging (LIKE source);
    CREATE VIEW seen AS TABLE edges;
    CREATE MATERIALIZED VIEW stored AS TABLE source;
    CREATE FUNCTION inlined() RETURNS SETOF source STABLE LANGUAGE sql AS 'TABLE edges';
    CREATE TABLE parts (LIKE source) PARTITION BY RANGE (src);
    CREATE TABLE low PARTITION OF parts FOR VALUES FROM (0) TO (4);
    CREATE TABLE high PARTITION OF parts FOR VALUES FROM (4) TO (9);
    INSERT INTO parts TABLE source;
    CREATE TABLE labels AS SELECT 1 AS cluster, 1 AS vertex, 1 AS score"""
RELOAD = "TRUNCATE edges; INSERT INTO edges TABLE source"
RELABEL = "TRUNCATE labels; INSERT INTO labels VALUES (1, 1, 1)"
DE = "pcon_de('edges')"
TRIANGLE = [(vertex, 1 / 7) for vertex in (1, 2, 3)]


def call_behind(db, change, call):
    """The rows of a call that had to wait for the change to commit."""
    writer = Database(dbname=db.connection.info.dbname)
    writer.run(f"BEGIN; {change}")
    with ThreadPoolExecutor() as thread:
        rows = thread.submit(db.run, f"SELECT * FROM {call}")
        try:
            wait_until(lambda: rows.done() or writer.value(
                "SELECT pg_blocking_pids(%s) <> '{}'", db.connection.get_backend_pid()))
            assert not rows.done()
        finally:
            writer.run("COMMIT")
            writer.close()
        return rows.result()


@pytest.mark.parametrize("change, call", [
    (RELOAD, "pcon_de(query => 'SELECT * FROM inlined()')"),
    (RELOAD, "pcon_de(query => 'SELECT * FROM source WHERE src IN (SELECT src FROM edges)')"),
    (RELOAD, "pcon_conductance('edges', '{}')"),
    (RELOAD, "pcon_sweep('source', scores_query => 'SELECT DISTINCT src, 1 FROM edges')"),
    (RELABEL, "pcon_sweep('source', 'labels')"),
    (RELABEL, "pcon_score('source', 'labels')"),
    (RELABEL, "pcon_partition('source', previous => 'labels')"),
    (RELABEL, "pcon_top('source', previous => 'labels')"),
    ("DROP TABLE edges CASCADE; CREATE TABLE edges AS TABLE source", DE),
    ("DROP TABLE edges CASCADE; CREATE TABLE edges AS TABLE source",
     "pcon_de(query => 'TABLE edges')"),
    ("INSERT INTO staging TABLE source; ALTER TABLE edges RENAME TO old; "
     "ALTER TABLE staging RENAME TO edges", "pcon_de(query => 'TABLE edges')"),
    ("INSERT INTO staging TABLE source; CREATE OR REPLACE VIEW seen AS TABLE staging",
     "pcon_de('seen')"),
    ("ALTER TABLE parts DETACH PARTITION low; INSERT INTO staging TABLE low; "
     "ALTER TABLE parts ATTACH PARTITION staging FOR VALUES FROM (0) TO (4)", "pcon_de('parts')")])
def test_a_replaced_relation_is_a_serialization_failure(db, change, call):
    db.run(SCHEMA)
    with pytest.raises(psycopg2.errors.SerializationFailure, match="after this statement's snap"):
        call_behind(db, change, call)
    db.run(f"SELECT * FROM {call}")


@pytest.mark.parametrize("change, call", [
    ("CLUSTER edges USING edges_dst_src_idx", DE),
    ("ALTER TABLE edges ADD COLUMN note text DEFAULT 'x'", DE),
    ("LOCK edges; DELETE FROM edges", DE),
    ("ALTER VIEW seen SET (security_barrier)", "pcon_de('seen')"),
    ("CREATE TABLE later PARTITION OF parts DEFAULT; INSERT INTO parts VALUES (20, 1)",
     "pcon_de('parts')")])
def test_a_change_that_keeps_the_old_rows_gives_them(db, change, call):
    db.run(SCHEMA)
    assert call_behind(db, change, call) == TRIANGLE


def test_an_old_snapshot_outlives_vacuum_full_but_not_a_reload(db):
    db.run(SCHEMA)
    other = Database(dbname=db.connection.info.dbname)
    db.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    other.run("VACUUM (FULL, FREEZE) source")
    other.run(RELOAD)
    other.run("VACUUM FULL edges")
    assert db.run("SELECT * FROM pcon_de('source')") == TRIANGLE
    db.run("INSERT INTO edges VALUES (8, 9)")
    with pytest.raises(psycopg2.errors.SerializationFailure):
        db.run(f"SELECT * FROM {DE}")
    other.close()


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ"])
def test_a_transaction_sees_its_own_reload(db, level):
    db.run(SCHEMA)
    assert db.run(f"BEGIN ISOLATION LEVEL {level}; {RELOAD}; REFRESH MATERIALIZED VIEW stored; "
                  "CREATE OR REPLACE VIEW seen AS TABLE edges UNION TABLE stored; "
                  "SELECT * FROM pcon_de('seen')") == TRIANGLE
