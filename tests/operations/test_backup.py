import stat
import zipfile
from datetime import date, timedelta

import pytest

from hydromon.errors import InputError
from hydromon.operations.backup import back_up, restore
from hydromon.operations.ledger import recorded
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.stations import edit_station
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.work import Work
from hydromon.store import schema
from hydromon.store.sql import execute
from tests.support.samples import deliver, observations, river


def everything(installation):
    with installation.database.snapshot() as connection:
        statement = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        return {
            table: sorted(execute(connection, f"SELECT CAST(t AS text) FROM {table} t").scalars())
            for table in execute(connection, statement).scalars().all()
        }


def test_a_round_trip_from_the_embedded_database_to_an_outside_one(work, tmp_path):
    (tmp_path / "hydromon.toml").write_text('[bulletin]\nlanguages = ["en"]')
    with open_installation(tmp_path) as embedded:
        source = Work(embedded, work.author, work.workers)
        deliver(source, {"a": river(last="2012-03")})
        edit_station(source, "a", {"name": "Cuiabá \\N 'quoted'"})
        [file, *_] = run_month(source, date(2011, 12, 1)).publication.files
        backup = back_up(embedded, work.now)
        original = everything(embedded)
    restore(work.installation, backup)
    assert everything(work.installation) == original
    assert original["scores"]
    assert (work.installation.bulletins / "2011-12" / file.name).read_bytes() == file.read_bytes()
    assert all(
        each.matches for each in trace(work.installation, "a", date(2011, 12, 1))[0].forecasts
    )
    assert deliver(work, {"b": {"2020-01": 1}}).delivery == 2
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600


def test_a_backup_of_an_older_schema_is_upgraded_as_it_is_restored(work, new_home):
    with open_installation(new_home(template="template0"), any_schema=True) as old:
        with old.database.transaction() as connection:
            schema.upgrade(connection, "0001")
            execute(connection, "INSERT INTO stations (code) VALUES ('old')")
        backup = back_up(old, work.now)
    restore(work.installation, backup)
    restored = everything(work.installation)
    assert restored["hydromon_version"] == [f"({schema.known_versions()[-1]})"]
    assert len(restored["stations"]) == 1


def test_a_restore_never_overwrites(work):
    deliver(work, {"a": {"2020-01": 1}})
    backup = back_up(work.installation, work.now)
    deliver(work, {"a": {"2020-02": 2}})
    with pytest.raises(InputError, match="not empty"):
        restore(work.installation, backup)
    assert len(observations(work)) == 2


def test_a_scheduler_that_found_nothing_to_do_does_not_bar_a_restore(new_work):
    source, target = new_work(), new_work()
    deliver(source, {"a": {"2020-01": 1}})
    with recorded(target, "inbox"):
        pass
    restore(target.installation, back_up(source.installation, source.now))
    assert len(observations(target)) == 1


def test_a_damaged_backup_restores_nothing(new_work, tmp_path):
    source, target = new_work(), new_work()
    deliver(source, {"a": river()})
    backup = back_up(source.installation, source.now)
    with zipfile.ZipFile(backup) as archive:
        middle = archive.getinfo("tables/readings.tsv").header_offset + 300
    content = backup.read_bytes()
    empty = everything(target.installation)
    for damaged in (content[:-50], content[:middle] + bytes(20) + content[middle + 20 :], b"text"):
        (tmp_path / "bad.zip").write_bytes(damaged)
        with pytest.raises(InputError, match=r"bad\.zip is damaged"):
            restore(target.installation, tmp_path / "bad.zip")
        assert everything(target.installation) == empty


def test_a_backup_holds_the_logo_that_its_settings_name(new_work):
    work = new_work('bulletin.logo = "logo.svg"')
    (work.installation.home / "logo.svg").write_text("<svg/>")
    with zipfile.ZipFile(back_up(work.installation, work.now)) as archive:
        assert archive.read("home/logo.svg") == b"<svg/>"


def test_only_the_latest_backups_are_kept(work):
    made = [back_up(work.installation, work.now + timedelta(days), keep=2) for days in range(3)]
    assert sorted(work.installation.backups.iterdir()) == made[1:]
