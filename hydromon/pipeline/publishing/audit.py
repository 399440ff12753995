"""The audit step: choosing the scored pairs that an auditor asks about."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime
from itertools import accumulate, groupby
from pathlib import Path

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models import check_options
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.selection import select_series
from hydromon.reports.audit import render_audit
from hydromon.reports.audit.days_seen import BANDS, NONE_SEEN, DaysSeen, band_of
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.audit.seasons import season_pairs
from hydromon.station import Station
from hydromon.store.forecasts import Kind
from hydromon.store.scores import (
    PairCount,
    PairFilter,
    count_pairs,
    scored_days_seen,
    scored_pairs,
    season_outcomes,
)
from hydromon.store.stations import Series, stations_by_code

PAIRS_AT_ONCE = 100_000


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
    count: int
    pairs: Pairs
    seasons: Pairs
    """Pairs too, of the same outlooks."""
    apart: list[DaysSeen]
    """Scored forecasts of this kind that are left out, for having seen more days or fewer."""

    @property
    def seen(self) -> DaysSeen:
        return self.pairs.seen


@contextmanager
def audited_pairs(installation: Installation, wanted: AuditFilter) -> Iterator[Audited]:
    """They are read as they are wanted, all as of one moment, until the block ends."""
    if wanted.first and wanted.last and wanted.first > wanted.last:
        raise InputError(Message("the first month is after the last"))
    for model in wanted.models:
        check_options(model, {})
    asked = None if wanted.day is None else band_of(wanted.day)
    series = select_series(installation, wanted.stations, wanted.variable, wanted.basin)
    kinds: list[Kind] = [wanted.kind] if wanted.kind else ["issued", "hindcast"]
    span = wanted.first or date.min, wanted.last or date.max
    models = [*wanted.models, "climatology"] if wanted.models else None
    with installation.database.snapshot() as connection:
        stations = stations_by_code(connection)
        scored = {kind: scored_days_seen(connection, series, kind, *span) for kind in kinds}
        choices = [(kind, band) for kind in kinds for band in _bands(scored[kind], asked)]
        for kind, band in choices:
            chosen = PairFilter(kind, band, *span, models, wanted.leads)
            if counts := count_pairs(connection, series, chosen):
                break
        else:
            kind = next((each for each in kinds if scored[each]), kind)

        def months() -> Iterator[pd.DataFrame]:
            for batch in _batches(counts):
                yield _described(scored_pairs(connection, batch, chosen), stations)

        def seasons() -> Iterator[pd.DataFrame]:
            for batch in _batches(counts):
                yield _described(season_pairs(season_outcomes(connection, batch, chosen)), stations)

        seen = DaysSeen(
            min((each.least_seen for each in counts.values()), default=0),
            max((each.most_seen for each in counts.values()), default=0),
        )
        others = ([days for days in scored[kind] if days in each] for each in BANDS if each != band)
        apart = [DaysSeen(min(days), max(days)) for days in others if days]
        total = sum(each.pairs for each in counts.values())
        yield Audited(kind, total, Pairs(months, seen), Pairs(seasons, seen), apart)


def _bands(scored: Mapping[int, int], asked: range | None) -> list[range]:
    """Those to try, in order."""
    if asked:
        return [asked]
    outlooks = {band: sum(scored.get(days, 0) for days in band) for band in BANDS[1:]}
    return [NONE_SEEN, *sorted(filter(outlooks.get, outlooks), key=lambda band: -outlooks[band])]


def _batches(counts: Mapping[Series, PairCount]) -> Iterator[list[Series]]:
    totals = zip(counts, accumulate(each.pairs for each in counts.values()), strict=True)
    for _, batch in groupby(totals, lambda each: each[1] // PAIRS_AT_ONCE):
        yield [series for series, _ in batch]


def _described(pairs: pd.DataFrame, stations: Mapping[str, Station]) -> pd.DataFrame:
    codes = pairs.get("station", pd.Series())
    present = [stations[code] for code in codes.unique()]
    return pairs.assign(
        name=codes.map({each.code: each.name for each in present}).astype(object),
        basin=codes.map({each.code: each.basin for each in present}).astype(object),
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
