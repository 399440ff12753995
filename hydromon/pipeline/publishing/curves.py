"""A station's rating curves, drawn."""

from datetime import datetime
from pathlib import Path

from hydromon.errors import NotFoundError
from hydromon.files import safe_name
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.selection import station_coded
from hydromon.reports.curves import render_curves
from hydromon.store.ratings import standing_segments


def plot_curves(installation: Installation, code: str, language: str, now: datetime) -> list[Path]:
    with installation.database.snapshot() as connection:
        station = station_coded(connection, code)
        segments = list(standing_segments(connection, station.code))
    if not segments:
        raise NotFoundError(Message("station %(code)s has no rating curve", code=station.code))
    issuer, made_at = installation.settings.bulletin.issuer, installation.local(now)
    documents = render_curves(station, segments, language, installation.overrides, issuer, made_at)
    return installation.write_reports(f"rating-{safe_name(station.code)}-{language}", documents)
