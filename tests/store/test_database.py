import socket
from datetime import date

import pytest

from hydromon.errors import HydromonError, InputError
from hydromon.operations.backup import upgrade
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.monthly_round import run_month
from hydromon.store import schema
from hydromon.store.database import DatabaseError, open_database
from hydromon.store.sql import execute, scalar
from tests.support.samples import deliver, river


def test_the_first_command_sets_up_an_empty_database(new_home):
    home = new_home(template="template0")
    with open_installation(home) as installation, installation.database.snapshot() as connection:
        assert schema.stored_version(connection) == schema.known_versions()[-1]


def test_a_newer_schema_is_refused(work):
    with work.database.transaction() as connection:
        execute(connection, "UPDATE hydromon_version SET version_num = '9999'")
    with (
        pytest.raises(HydromonError, match="newer than"),
        open_installation(work.installation.home),
    ):
        pass
    with pytest.raises(HydromonError, match="newer than"):
        upgrade(work.installation)


def test_an_older_schema_waits_for_an_upgrade_which_keeps_its_data(new_home):
    home = new_home(template="template0")
    with open_installation(home, any_schema=True) as old:
        with old.database.transaction() as connection:
            schema.upgrade(connection, "0001")
            execute(connection, "INSERT INTO stations (code, name) VALUES ('1', 'Cuiabá')")
        with pytest.raises(HydromonError, match="db upgrade"), open_installation(home):
            pass
        assert upgrade(old) == ("0001", schema.known_versions()[-1])
    with open_installation(home) as new, new.database.snapshot() as connection:
        assert scalar(connection, "SELECT name FROM stations") == "Cuiabá"


def test_what_was_received_or_published_cannot_be_changed(new_work):
    work = new_work('[forecast]\nmodel = "climatology"\n[bulletin]\nlanguages = ["en"]')
    deliver(work, {"a": river("2008-01")})
    run_month(work, date(2011, 12, 1))
    columns = {
        "deliveries": "name",
        "readings": "figure",
        "observations": "value",
        "fits": "model",
        "outlooks": "kind",
        "forecasts": "mean",
        "bulletins": "month",
        "bulletin_files": "content",
    }
    for table, column in columns.items():
        for statement in (
            f"UPDATE {table} SET {column} = {column}",
            f"DELETE FROM {table}",
            f"TRUNCATE {table} CASCADE",
        ):
            with (
                pytest.raises(DatabaseError, match="never changed"),
                work.database.transaction() as connection,
            ):
                execute(connection, statement)


def test_a_lock_keeps_others_out_until_it_is_released(work):
    with (
        work.database.exclusive("job") as first,
        work.database.exclusive("job", wait=False) as second,
    ):
        assert (first, second) == (True, False)
    with work.database.exclusive("job") as again:
        assert again


@pytest.mark.parametrize("scheme", ["postgres", "postgresql", "postgresql+psycopg"])
def test_every_usual_spelling_of_a_url_works(postgres, scheme):
    url = postgres.url("postgres").replace("postgresql", scheme, 1)
    with open_database(url, None) as database, database.snapshot() as connection:
        assert scalar(connection, "SELECT 1") == 1


def test_a_stop_that_upsets_the_driver_is_still_a_stop(work):
    def stopped_in_mid_query():
        with work.database.transaction() as connection:
            try:
                raise SystemExit(143)
            finally:
                execute(connection, "not a statement")

    with pytest.raises(SystemExit, match="143"):
        stopped_in_mid_query()


def test_a_bad_url_is_refused_without_its_password():
    with pytest.raises(InputError) as refusal, open_database("mysql://me:s3cret@host/db", None):
        pass
    assert "s3cret" not in str(refusal.value)


def test_an_unreachable_server_is_reported_without_the_password():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        url = f"postgresql://me:s3cret@127.0.0.1:{closed.getsockname()[1]}/db"
        with (
            open_database(url, None) as database,
            pytest.raises(DatabaseError, match="connection") as failure,
            database.transaction(),
        ):
            pass
    assert "s3cret" not in str(failure.value)
