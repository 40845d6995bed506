"""Threads in a server: the same results, and gone however a call ends."""
import threading

import psycopg2.errors
import pytest

from support import generators
from support.database import Database
from support.process_status import thread_count
from support.servers import wait_until

# Enough rows to start the thread, and then a last one that takes as long as `tail` does.
ROWS = "SELECT i::bigint << 33, 1 FROM generate_series(1, 50000) i UNION ALL SELECT 0, {tail}"


def call_ending_in(tail):
    return f"SELECT count(*) FROM pcon_de(query => $q${ROWS.format(tail=tail)}$q$)"


class BlockedCall:
    """A call on its own connection that waits in its last row for a lock that `db` holds."""

    def __init__(self, db, max_threads, may_start_threads=True):
        self.db = db
        self.other = Database(dbname=db.value("SELECT current_database()"))
        self.pid = self.other.connection.get_backend_pid()
        self.other.run(f"SET pcon.max_threads = {max_threads}")
        if not may_start_threads:
            db.run(f"COPY (SELECT WHERE false) TO PROGRAM 'prlimit --pid {self.pid} --nproc=1'")
        self.error = None
        db.run("SELECT pg_advisory_lock(1)")
        self.client = threading.Thread(target=self.run)
        self.client.start()
        wait_until(lambda: db.run(f"SELECT 1 FROM pg_locks WHERE pid = {self.pid} AND NOT granted"))

    def run(self):
        try:
            self.other.run(call_ending_in("length(pg_advisory_lock(1)::text)"))
        except psycopg2.Error as error:
            self.error = error

    def end_by(self, sql):
        self.db.run(sql.format(pid=self.pid))
        self.client.join()


@pytest.mark.parametrize("call", [
    "pcon_peel('edges')", "pcon_peel('edges', 'core', weight => 'w', repeats => 'sum')",
    "pcon_peel(query => 'SELECT src & 65535, dst & 65535 FROM edges')",
    "pcon_peel_as(NULL::text, query => 'SELECT src::text, dst::text FROM edges')",
    "pcon_de_as(NULL::uuid, query => "
    "'SELECT md5(src::text)::uuid, md5(dst::text)::uuid FROM edges')",
    "pcon_de_as(NULL::numeric, query => 'SELECT src::numeric, dst::numeric FROM edges')",
    "pcon_de_as(NULL::text, query => $$SELECT rpad(src::text, CASE WHEN src % 999 = 0 "
    "THEN 200000 ELSE 30 END), dst::text FROM edges$$)",
    "pcon_best('edges', effort => 2)", "pcon_partition('edges', weight => 'w')"])
def test_every_thread_count_gives_the_same_rows(db, call):
    edges = generators.power_law(120_000)
    db.load("edges", edges, 0.1 + edges[:, 0] % 7)
    alone, *others = [db.run(f"SET pcon.max_threads = {count}; SELECT * FROM {call}")
                      for count in (1, 2, 3, 8, 1024)]
    assert alone and others == [alone] * 4


@pytest.mark.parametrize("max_threads, may_start_threads, running", [
    (1, True, 1), (2, True, 2), (8, True, 2), (2, False, 1)])
def test_a_call_runs_the_threads_that_it_may(db, max_threads, may_start_threads, running):
    call = BlockedCall(db, max_threads, may_start_threads)
    seen = thread_count(call.other)
    call.end_by("SELECT pg_advisory_unlock(1)")
    assert (seen, call.error) == (running, None)
    assert wait_until(lambda: thread_count(call.other) == 1)


def threads_while_running(db, max_threads, call):
    """Starts a call that would run for long on its own connection, and waits for its threads."""
    other = Database(dbname=db.value("SELECT current_database()"))
    errors = []

    def run():
        try:
            other.run(f"SET pcon.max_threads = {max_threads}; SELECT count(*) FROM {call}")
        except psycopg2.Error as error:
            errors.append(error)

    client = threading.Thread(target=run)
    client.start()
    wait_until(lambda: thread_count(other) > 2)
    return other, client, errors


@pytest.mark.parametrize("max_threads", [3, 1024])
@pytest.mark.parametrize("ending", ["pg_cancel_backend(%s)", "pg_terminate_backend(%s, 60000)"])
def test_a_search_on_many_threads_can_be_ended(db, max_threads, ending):
    db.load("edges", generators.power_law(300_000))
    other, client, errors = threads_while_running(
        db, max_threads, "pcon_best('edges', effort => 1000)")
    pid = other.connection.get_backend_pid()
    assert thread_count(other) <= min(max_threads, 64)
    db.run(f"SELECT {ending}", pid)
    client.join()
    assert errors
    if "cancel" in ending:
        assert wait_until(lambda: thread_count(other) == 1)
    else:
        assert not db.run("SELECT 1 FROM pg_stat_activity WHERE pid = %s", pid)


def test_a_kept_graph_holds_no_thread(db):
    db.load("edges", generators.power_law(100_000))
    db.run("SET pcon.max_threads = 8; BEGIN; DECLARE calls CURSOR FOR SELECT "
           "(SELECT count(*) FROM pcon_best('edges', effort => i)) FROM generate_series(1, 2) i")
    for _ in range(2):
        assert db.value("FETCH calls") > 0
        assert db.value("SELECT count(*) FROM pg_backend_memory_contexts WHERE name = 'pcon'") == 1
        assert wait_until(lambda: thread_count(db) == 1)
    db.run("ROLLBACK")


def test_a_cancel_ends_the_thread(db):
    call = BlockedCall(db, 2)
    call.end_by("SELECT pg_cancel_backend({pid})")
    assert isinstance(call.error, psycopg2.errors.QueryCanceled)
    assert wait_until(lambda: thread_count(call.other) == 1)


def test_a_terminated_backend_exits_without_harming_the_others(db):
    call = BlockedCall(db, 2)
    call.end_by("SELECT pg_terminate_backend({pid}, 60000)")
    assert call.error
    assert not db.run("SELECT 1 FROM pg_stat_activity WHERE pid = %s", call.pid)


@pytest.mark.parametrize("statement, error", [
    (call_ending_in("1 / (0 * random())::int"), psycopg2.errors.DivisionByZero),
    ("SET pcon.memory_limit = '40MB'; " + call_ending_in("generate_series(1, 1e15::bigint)"),
     psycopg2.errors.ConfigurationLimitExceeded)])
def test_an_error_ends_the_thread(db, statement, error):
    db.run("SET pcon.max_threads = 2")
    with pytest.raises(error):
        db.run(statement)
    assert wait_until(lambda: thread_count(db) == 1)
    assert db.value(call_ending_in("1")) > 0


def test_the_query_may_catch_errors_and_call_pcon_while_the_thread_runs(db):
    db.run(f"""SET pcon.max_threads = 2;
        CREATE FUNCTION one() RETURNS int LANGUAGE plpgsql AS $f$ BEGIN
            BEGIN PERFORM ({call_ending_in("1 / (0 * random())::int")});
            EXCEPTION WHEN division_by_zero THEN RETURN sign(({call_ending_in("1")})); END;
        END $f$""")
    assert db.value(call_ending_in("one()")) == db.value(call_ending_in("1"))


def test_any_memory_limit_gives_the_result_or_its_error_on_two_threads(db):
    db.load("edges", generators.power_law(150_000))
    call = "SELECT * FROM pcon_de_as(NULL::text, query => 'SELECT src::text, dst::text FROM edges')"
    expected = db.run(f"SET pcon.max_threads = 2; {call}")
    for limit in (round(1000 * 1.1**power) for power in range(40)):
        try:
            assert db.run(f"SET pcon.memory_limit = {limit}; {call}") == expected
            break
        except psycopg2.errors.ConfigurationLimitExceeded:
            assert wait_until(lambda: thread_count(db) == 1)
    assert 1000 < limit < 20_000
