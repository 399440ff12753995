"""The demo: ten Brazilian rivers, a track record, the bulletin for 2011-12 and an audit."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from hydromon.errors import InputError
from hydromon.files import write_atomically
from hydromon.messages import Message
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.stations import complete_station
from hydromon.pipeline.monthly_round import MonthReport, run_month
from hydromon.pipeline.publishing.audit import (
    AuditFilter,
    audit_document,
    audit_path,
    audited_pairs,
)
from hydromon.pipeline.selection import select_series
from hydromon.pipeline.work import Work
from hydromon.readers import read_stations
from hydromon.reports.audit import BRIEF_GROUPING
from hydromon.reports.pdf import document_formats
from hydromon.resources import shipped
from hydromon.settings import SETTINGS_FILE, load_settings
from hydromon.store.deliveries import standing_twin
from hydromon.store.revisions import latest_revision, lock_record

MONTH = date(2011, 12, 1)
_HINDCAST = date(2003, 12, 1), date(2011, 11, 1)
_SETTINGS = b'[bulletin]\nsources = "ANA HidroWeb, via Bleidorn (2023)"\n'


@dataclass(frozen=True)
class DemoReport:
    month: MonthReport
    audit: list[Path]


def run_demo(work: Work) -> DemoReport:
    _load_rivers(work)
    work = _crediting(work)
    hindcast(work, *_HINDCAST, select_series(work.installation))
    return DemoReport(run_month(work, MONTH), _audit(work))


def _crediting(work: Work) -> Work:
    """Write the credit into a new home's settings, so that its later bulletins carry it too."""
    home = work.installation.home
    if not (home / SETTINGS_FILE).exists():
        write_atomically(home / SETTINGS_FILE, _SETTINGS)
    return replace(work, installation=replace(work.installation, settings=load_settings(home)))


def _load_rivers(work: Work) -> None:
    listed = read_stations((shipped("data") / "ana_stations.csv").read_bytes(), "ana_stations.csv")
    flows = (shipped("data") / "ana.csv").read_bytes()
    with work.database.transaction() as connection:
        lock_record(connection)
        if latest_revision(connection) and not standing_twin(connection, flows, {}):
            raise InputError(
                Message(
                    "this database has data of its own, and the demo's would stay among them: "
                    "unset HYDROMON_HOME and HYDROMON_DATABASE_URL, or name an empty home"
                )
            )
        for listing in listed.listings.values():
            complete_station(connection, work.author, listing.station)
    ingest(work, flows, "ana.csv")


def _audit(work: Work) -> list[Path]:
    installation, language = work.installation, work.settings.language
    with audited_pairs(installation, AuditFilter(kind="hindcast")) as audited:
        paths = []
        for suffix in document_formats():
            paths.append(audit_path(installation, audited, suffix, language))
            content = audit_document(
                installation, audited, suffix, BRIEF_GROUPING, language, work.now
            )
            write_atomically(paths[-1], content)
    return paths
