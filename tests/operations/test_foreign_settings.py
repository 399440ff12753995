"""A Postgres whose own settings, or whose connections, are not as hydromon would have them."""

import zipfile

import pytest

from hydromon.operations.backup import back_up, restore
from hydromon.operations.schedule import plans
from hydromon.operations.status import read_status
from hydromon.store import database
from hydromon.store.database import DatabaseError
from hydromon.store.sql import execute, scalar
from tests.support.samples import deliver, observations
from tests.support.unattended import editions, flows, quick, run_pass


def set_for_database(work, setting):
    with work.database.transaction() as connection:
        name = scalar(connection, "SELECT current_database()")
        execute(connection, f"ALTER DATABASE {name} SET {setting}")
    work.database.close()


def test_another_date_style_changes_neither_status_nor_a_backup(new_work):
    work, empty = new_work(quick()), new_work()
    deliver(work, {"a": flows("2024-05")})
    set_for_database(work, "datestyle = 'SQL, DMY'")
    run_pass(work, only=["bulletin"])
    assert not read_status(work.installation, work.now).problems
    restore(empty.installation, back_up(work.installation, work.now))
    assert observations(empty).equals(observations(work))


@pytest.mark.parametrize("style", ["SQL, DMY", "SQL, MDY", "German"])
def test_a_backup_that_was_written_in_another_date_style_restores(new_work, monkeypatch, style):
    work, empty = new_work(), new_work()
    deliver(work, {"a": flows("2024-05")})
    expected = observations(work)
    with monkeypatch.context() as patch:
        patch.setitem(database._SESSION, "datestyle", style)
        work.database.close()
        backup = back_up(work.installation, work.now)
    assert b"2019-01-01" not in zipfile.Path(backup, "tables/observations.tsv").read_bytes()
    restore(empty.installation, backup)
    assert observations(empty).equals(expected)


def test_a_scheduler_that_has_lost_its_lock_writes_nothing_more(new_work, monkeypatch):
    work = new_work(quick())
    deliver(work, {"a": flows("2024-05")})
    plan = plans.PLANS["bulletin"]

    def plan_and_lose_the_lock(work, look):
        with work.database.snapshot() as connection:
            execute(
                connection,
                """SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory'
                   AND database IN (
                       SELECT oid FROM pg_database WHERE datname = current_database())""",
            )
        return plan(work, look)

    with monkeypatch.context() as patch:
        patch.setitem(plans.PLANS, "bulletin", plan_and_lose_the_lock)
        with pytest.raises(DatabaseError, match="held the lock 'scheduler' was dropped"):
            run_pass(work, only=["bulletin"])
    assert not editions(work)
    run_pass(work, only=["bulletin"])
    assert editions(work) == ["2024-05 r1"]


def test_both_ends_of_a_connection_send_keepalives(work):
    with work.database.snapshot() as connection:
        client = connection.connection.driver_connection.info.get_parameters()
        # Over a Unix socket the server shows zero, but still names where the value came from.
        source = "SELECT source FROM pg_settings WHERE name = 'tcp_keepalives_idle'"
        assert (client["keepalives_idle"], scalar(connection, source)) == ("30", "session")
