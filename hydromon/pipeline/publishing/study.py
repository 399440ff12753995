"""The station study: everything a hydrologist would want to know about one series."""

from datetime import datetime
from pathlib import Path

import pandas as pd

from hydromon.errors import TooShortError
from hydromon.files import safe_name
from hydromon.messages import Message
from hydromon.months import as_index
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.record.indicators import as_frame, stored_indicators
from hydromon.pipeline.selection import one_series, station_coded
from hydromon.reports.study import render_study
from hydromon.stats.series import as_monthly
from hydromon.store.record import MonthlyValue, record_of


def analyse(
    installation: Installation, code: str, variable: str | None, language: str, now: datetime
) -> list[Path]:
    return installation.write_reports(*study_of(installation, code, variable, language, now))


def study_of(
    installation: Installation, code: str, variable: str | None, language: str, now: datetime
) -> tuple[str, dict[str, bytes]]:
    """The stem of its files' names, and the files by their suffix."""
    with installation.database.snapshot() as connection:
        station = station_coded(connection, code)
        series = one_series(connection, code, variable)
        record = record_of(connection, series)
    observed = [row for row in record if row.origin == "observed" and row.quality == "good"]
    filled = [row for row in record if row.origin == "filled"]
    if not observed:
        raise TooShortError(
            Message(
                "station %(code)s has no usable %(variable)s",
                code=station.code,
                variable=series.variable,
            )
        )
    with installation.database.snapshot() as connection:
        indicators = stored_indicators(connection, series, as_frame(record), observed[-1].month)
    documents = render_study(
        _as_series(observed),
        code=station.code,
        name=station.name,
        variable=series.variable,
        language=language,
        issuer=installation.settings.bulletin.issuer,
        made_at=installation.local(now),
        filled=_as_series(filled) if filled else None,
        indicators=indicators,
        overrides=installation.overrides,
    )
    return f"study-{safe_name(station.code)}-{series.variable}-{language}", documents


def _as_series(rows: list[MonthlyValue]) -> pd.Series:
    months = as_index(row.month for row in rows)
    return as_monthly(pd.Series([row.value for row in rows], months))
