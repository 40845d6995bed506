"""The recipes of docs/scheduling.md, on servers that get stopped and killed."""
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import psycopg2
import pytest

from support import manual
from support.servers import wait_until

PAGE = "docs/scheduling.md"
VIEW, VIEW_JOB = manual.examples(PAGE, "A materialized view")
TABLE, TABLE_JOB = manual.examples(PAGE, "A table with stable ids and a history")
BREAK_UP_A_RING = "DELETE FROM transfers WHERE tenant = 2"
RESULT = "SELECT * FROM communities ORDER BY vertex"
RUNS = "SELECT count(DISTINCT at) FROM community_history"

# Either makes the job wait for advisory lock 1: inside pcon's read, or after all of its writes.
HOLD_UPS = {
    "reading": """
        ALTER TABLE transfers RENAME TO stored;
        CREATE VIEW transfers AS SELECT * FROM stored
        WHERE id <> 5000 OR pg_advisory_xact_lock(1) IS NOT NULL""",
    "writing": """
        CREATE FUNCTION hold_up() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END $$;
        CREATE TRIGGER hold_up AFTER INSERT ON community_history EXECUTE FUNCTION hold_up()"""}


def start_bank(server):
    db = server.start().connect()
    manual.psql(db, "CREATE EXTENSION pcon;\n\\i docs/bank.sql\n" + VIEW.code + TABLE.code)
    return db


def try_to_connect(server):
    try:
        return server.connect()
    except psycopg2.OperationalError:
        return None


def test_pg_cron_runs_both_jobs(new_server, needs):
    needs("pg_cron")
    server = new_server(manual.examples(PAGE, kind="ini")[0].code)
    db = start_bank(server)
    manual.psql(db, VIEW_JOB.code + TABLE_JOB.code)
    rings = db.run("SELECT * FROM rings ORDER BY vertex")
    db.run("UPDATE communities SET cluster = -cluster")
    db.run(BREAK_UP_A_RING)

    # So that the test need not wait until three o'clock.
    db.run("SELECT cron.alter_job(jobid, schedule => '@reboot') FROM cron.job")
    server.stop()
    db = server.start().connect()
    outcomes = "SELECT status, return_message FROM cron.job_run_details WHERE end_time IS NOT NULL"
    wait_until(lambda: len(db.run(outcomes)) == 2)
    assert [row[0] for row in db.run(outcomes)] == ["succeeded"] * 2, db.run(outcomes)

    # pg_cron reports a job's end just before the job commits.
    wait_until(lambda: db.run("SELECT * FROM rings ORDER BY vertex") != rings, seconds=30)
    wait_until(lambda: db.value(RUNS) == 2)
    assert db.run("SELECT count(*), max(cluster) < 0 FROM communities") == [(2000, True)]


@pytest.mark.parametrize("moment", HOLD_UPS)
def test_an_interrupted_job_leaves_the_old_result(new_server, moment):
    server = new_server()
    db = start_bank(server)
    old = db.run(RESULT)
    db.run(BREAK_UP_A_RING)
    db.run(HOLD_UPS[moment])
    interruptions = [
        lambda pid: db.run("SELECT pg_cancel_backend(%s)", pid),
        lambda pid: db.run("SELECT pg_terminate_backend(%s)", pid),
        lambda pid: (server.stop("immediate"), server.start()),
        lambda pid: os.kill(pid, signal.SIGKILL)]

    for interrupt in interruptions:
        db.run("SELECT pg_advisory_lock(1)")
        job = server.connect()
        with ThreadPoolExecutor() as threads:
            run = threads.submit(job.run, "CALL update_communities()")
            pid = wait_until(lambda: db.run("SELECT pid FROM pg_locks WHERE NOT granted"))[0][0]
            seen_meanwhile = db.run(RESULT)
            interrupt(pid)
            assert isinstance(run.exception(), psycopg2.OperationalError)
        if interrupt is interruptions[-1]:
            wait_until(lambda: "reinitializing" in (server.folder / "log").read_text())
        db.close()
        db = wait_until(lambda: try_to_connect(server))
        assert seen_meanwhile == old == db.run(RESULT)
        assert db.value(RUNS) == 1

    db.run("CALL update_communities()")
    assert (len(db.run(RESULT)), db.value(RUNS)) == (2000, 2)


def test_a_night_without_changes_writes_no_row(db):
    manual.psql(db, "\\i docs/bank.sql\n" + TABLE.code)
    versions = "SELECT xmin::text, vertex FROM communities ORDER BY vertex"
    before = db.run(versions)
    db.run("CALL update_communities()")
    assert len(before) == 3000 and db.run(versions) == before


def test_on_a_hot_standby_and_in_a_read_only_transaction(new_server):
    primary = new_server()
    db = start_bank(primary)
    standby = new_server(standby_of=primary).start().connect()
    call = "SELECT * FROM pcon_partition_as(NULL::uuid, 'transfers', previous => 'communities')"
    expected = db.run(call)
    assert standby.value("SELECT pg_is_in_recovery()")

    # The rows spill to a file, which a standby must allow too.
    assert standby.run(f"SET work_mem = '64kB'; {call}") == expected
    assert db.run(f"BEGIN READ ONLY; {call}") == expected
