"""A database that a release made upgrades whole. Each new migration adds its own checks here."""

from collections import Counter
from datetime import UTC, date, datetime
from hashlib import sha256

import pytest

from hydromon.accounts.logins import check_password
from hydromon.operations.backup import upgrade
from hydromon.pipeline.forecasting.provenance import trace
from hydromon.pipeline.forecasting.verify import verify
from hydromon.pipeline.installation import open_installation
from hydromon.pipeline.intake.fetch import fetch
from hydromon.pipeline.intake.reread import reread
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.selection import select_series
from hydromon.resources import shipped
from hydromon.store import schema
from hydromon.store.sql import execute
from tests.support.ana_server import FLOWS, AnaServer, river_gauge
from tests.support.fixtures import with_settings
from tests.support.samples import days, observations
from tests.support.unattended import editions, runs

NOW = datetime(2012, 1, 20, tzinfo=UTC)


@pytest.fixture
def old(new_home, database_1_0):
    home = new_home('[bulletin]\nlanguages = ["pt-BR"]', template=database_1_0)
    with open_installation(home, any_schema=True) as installation:
        yield installation


@pytest.fixture
def upgraded(upgraded_from, database_1_0):
    return upgraded_from(database_1_0, NOW)


def columns_by_table(installation):
    with installation.database.snapshot() as connection:
        rows = execute(
            connection,
            """SELECT table_name, array_agg(quote_ident(column_name) ORDER BY ordinal_position)
               FROM information_schema.columns
               WHERE table_schema = 'public' AND table_name <> 'hydromon_version' GROUP BY 1""",
        )
        return dict(rows.all())


def rows_by_table(installation, columns):
    with installation.database.snapshot() as connection:
        return {
            table: Counter(
                map(repr, execute(connection, f"SELECT {', '.join(names)} FROM {table}"))
            )
            for table, names in columns.items()
        }


def test_released_migrations_are_as_they_were(release_1_0):
    for line in (release_1_0 / "migrations.sha256").read_text().splitlines():
        digest, name = line.split()
        content = (shipped("migrations") / "versions" / name).read_bytes()
        assert sha256(content).hexdigest() == digest, name


def test_every_row_of_every_table_is_intact(old):
    columns = columns_by_table(old)
    before = rows_by_table(old, columns)
    assert len(before) == 30
    assert all(before.values())

    fetches = series_fetched(
        old, "series, station, variable, revisions_through", "fetches JOIN series ON id = series"
    )

    assert upgrade(old) == ("0003", schema.known_versions()[-1])

    del columns["fetches"], before["fetches"]
    assert rows_by_table(old, columns) == before
    assert fetches == series_fetched(
        old,
        "id, station, variable, revisions_through",
        """enrolments JOIN bookmarks USING (service) JOIN series ON station = code
           WHERE service = 'ana' AND variable = ANY(variables)
             AND errand = code || ' ' || variable""",
    )


def series_fetched(installation, columns, tables):
    with installation.database.snapshot() as connection:
        return sorted(execute(connection, f"SELECT {columns} FROM {tables}"))


def test_what_it_fetched_goes_on_from_its_last_data_and_gains_telemetry(upgraded):
    with AnaServer() as ana:
        ana.add_station("15400000", **river_gauge("1967-01-01", "2012-01-01"))
        ana.add_telemetry("15400000", "2012-01-01", "2012-01-19", flow=lambda time: 230 + time.day)
        assert not fetch(with_settings(upgraded, ana.settings())).failed
    assert ana.asked(FLOWS)[0]["Data Inicial (yyyy-MM-dd)"] == "2011-09-01"
    assert days(upgraded).loc[("flow", "2012-01-19"), "source"] == "telemetry"


@pytest.mark.parametrize(
    ("station", "origin"),
    [("26100000", (2011, 10)), ("26100000", (2011, 12)), ("22350000", (2011, 10))],
)
def test_its_forecasts_recompute(upgraded, station, origin):
    [traced] = trace(upgraded.installation, station, date(*origin, 1))
    assert [each.matches for each in traced.forecasts] == [True] * 4


def test_its_scores_are_not_made_twice(upgraded):
    columns = {"scores": ["forecast", "lead", "observed", "crps"]}
    before = rows_by_table(upgraded.installation, columns)
    assert verify(upgraded, select_series(upgraded.installation)) == 0
    assert rows_by_table(upgraded.installation, columns) == before


def test_upgrading_makes_no_new_forecast_or_bulletin(upgraded):
    report = run_month(upgraded, date(2011, 12, 1))
    statuses = [each.status for each in report.outcomes]
    assert statuses == ["too_short", "unchanged", "unchanged", "silent"]
    assert editions(upgraded) == ["2011-12 r1"]


def test_its_users_still_log_in(upgraded):
    user = check_password(upgraded.installation, "ana", "not-a-real-password", "::1", NOW)
    assert user.role == "admin"


def test_its_jobs_still_tell_what_happened(upgraded):
    fetched, hindcast, *_ = runs(upgraded)
    assert str(hindcast.summary).startswith("Origins: 2 forecast")
    assert hindcast.error is None
    assert str(fetched.error).endswith("ANA's inventory has no station 99999999")


def test_its_days_are_there_and_its_values_say_where_they_came_from(upgraded):
    assert days(upgraded).loc[("flow", "2011-12-31")].tolist() == [
        "15400000",
        230,
        "good",
        "",
        "raw",
    ]
    sources = observations(upgraded).query("origin == 'observed'").groupby("station")["source"]
    assert sources.agg(set).tolist() == [{"raw"}, *[{"reported"}] * 3]


def test_reading_its_sound_files_again_changes_nothing(upgraded):
    report = reread(upgraded)
    assert (report.read, report.revision, report.series, report.refusals) == (3, None, [], [])
