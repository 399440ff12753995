"""The audit step: choosing the scored pairs that an auditor asks about."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from typing import Any

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models import check_options
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.selection import select_series
from hydromon.reports.audit import render_audit
from hydromon.reports.audit.days_seen import BANDS, NONE_SEEN, DaysSeen, band_of, days_seen_in
from hydromon.reports.audit.seasons import season_pairs
from hydromon.station import Station
from hydromon.store.forecasts import Kind
from hydromon.store.scores import scored_days_seen, scored_pairs, season_outcomes
from hydromon.store.stations import stations_by_code


@dataclass(frozen=True)
class AuditFilter:
    stations: Sequence[str] = ()
    basin: str | None = None
    variable: str | None = None
    kind: Kind | None = None
    """By default, issued forecasts if any are scored, and otherwise hindcasts."""
    models: Sequence[str] = ()
    """Climatology, the reference for skill, is always among them."""
    leads: Sequence[int] = ()
    first: date | None = None
    last: date | None = None
    """With `first`, the span of the months that were forecast."""
    day: int | None = 0
    """Forecasts that saw about this many days of their first month.

    None is those that saw none if any are scored, and otherwise the most numerous.
    """


@dataclass(frozen=True)
class Audited:
    kind: Kind
    pairs: pd.DataFrame
    seasons: pd.DataFrame
    """Pairs too, of the same outlooks."""
    apart: list[DaysSeen]
    """Scored forecasts of this kind that are left out, for having seen more days or fewer."""

    @property
    def seen(self) -> DaysSeen:
        return days_seen_in(self.pairs)


def audited_pairs(installation: Installation, wanted: AuditFilter) -> Audited:
    if wanted.first and wanted.last and wanted.first > wanted.last:
        raise InputError(Message("the first month is after the last"))
    for model in wanted.models:
        check_options(model, {})
    asked = None if wanted.day is None else band_of(wanted.day)
    series = select_series(installation, wanted.stations, wanted.variable, wanted.basin)
    kinds: list[Kind] = [wanted.kind] if wanted.kind else ["issued", "hindcast"]
    span = wanted.first or date.min, wanted.last or date.max
    narrowed: dict[str, Any] = {
        "first": span[0],
        "last": span[1],
        "models": [*wanted.models, "climatology"] if wanted.models else None,
        "leads": wanted.leads or None,
    }
    with installation.database.snapshot() as connection:
        stations = stations_by_code(connection)
        scored = {kind: scored_days_seen(connection, series, kind, *span) for kind in kinds}
        choices = [(kind, band) for kind in kinds for band in _bands(scored[kind], asked)]
        for kind, band in choices:
            pairs = scored_pairs(connection, series, kind, partly_seen=band, **narrowed)
            if len(pairs):
                break
        else:
            kind = next((each for each in kinds if scored[each]), kind)
        seasons = season_pairs(season_outcomes(connection, series, kind, band, **narrowed))
    others = ([days for days in scored[kind] if days in each] for each in BANDS if each != band)
    apart = [DaysSeen(min(days), max(days)) for days in others if days]
    return Audited(kind, _described(pairs, stations), _described(seasons, stations), apart)


def _bands(scored: Mapping[int, int], asked: range | None) -> list[range]:
    """Those to try, in order."""
    if asked:
        return [asked]
    outlooks = {band: sum(scored.get(days, 0) for days in band) for band in BANDS[1:]}
    return [NONE_SEEN, *sorted(filter(outlooks.get, outlooks), key=lambda band: -outlooks[band])]


def _described(pairs: pd.DataFrame, stations: Mapping[str, Station]) -> pd.DataFrame:
    codes = pairs.get("station", pd.Series())
    return pairs.assign(
        name=codes.map({code: each.name for code, each in stations.items()}),
        basin=codes.map({code: each.basin for code, each in stations.items()}),
    )


def audit_document(
    installation: Installation,
    audited: Audited,
    format: str,
    by: Sequence[str],
    language: str,
    now: datetime,
) -> bytes:
    return render_audit(
        audited.pairs,
        format=format,
        by=by,
        kind=audited.kind,
        language=language,
        issuer=installation.settings.bulletin.issuer,
        made_at=installation.local(now),
        overrides=installation.overrides,
        seasons=audited.seasons,
        apart=audited.apart,
    )


def audit_path(installation: Installation, audited: Audited, format: str, language: str) -> Path:
    seen = f"-day{audited.seen.most}" if audited.seen else ""
    return installation.reports / f"audit-{audited.kind}{seen}-{language}.{format}"
