"""The audit as a document: findings, then each variable in charts, then the scores."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import accumulate
from pathlib import Path

import pandas as pd
from markupsafe import Markup

from hydromon.months import index_of_ordinals
from hydromon.reports.audit import figures
from hydromon.reports.audit.days_seen import DaysSeen
from hydromon.reports.audit.drift import RECENT_MONTHS, Drift, find_drift
from hydromon.reports.audit.findings import Findings, StationPerformance, findings_of
from hydromon.reports.audit.groups import REFERENCE, group_columns
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.audit.seasons import season_summary
from hydromon.reports.audit.tables import summary_table
from hydromon.reports.charts import FULL_WIDTH, HALF_WIDTH, chart
from hydromon.reports.palette import MUTED, SERIES
from hydromon.reports.templating import render
from hydromon.reports.translation import Translator, decimals_for, translator
from hydromon.stats.scores.comparison import MIN_ORIGINS, MIN_PAIRS, Estimate
from hydromon.variables import VARIABLES

_USUAL_COLOURS = {"combined": SERIES[0], "ssa": SERIES[1], "sarima": SERIES[2], REFERENCE: MUTED}
_MOST_HYDROGRAPHS = 12
_FEWEST_MONTHS = 6
_MOST_ROWS = 600


@dataclass(frozen=True)
class Charts:
    """One variable's charts. One that would be blank is None, or left out of its list."""

    colours: figures.Colours
    ranking: Markup | None
    skill: Markup | None
    coverage: Markup
    pit: list[Markup]
    departures: list[Markup]
    hydrographs: list[tuple[StationPerformance, Markup]]


def report_html(
    pairs: Pairs,
    seasons: Pairs,
    apart: Sequence[DaysSeen],
    by: Sequence[str],
    kind: str,
    language: str,
    issuer: str,
    made_at: datetime,
    overrides: Path | None,
) -> str:
    t = translator(language, overrides)
    drift, found = find_drift(pairs), findings_of(pairs)
    columns = _printable_grouping(pairs, by)
    return render(
        "audit/audit.html",
        language,
        overrides,
        kind=kind,
        seen=pairs.seen,
        apart=apart,
        season_scores=season_summary(seasons).to_dict("records"),
        issuer=issuer,
        made_at=made_at,
        scope=_scope(pairs.cells(), found),
        sections=[(each, _charts(t, each, drift)) for each in found],
        drift=drift,
        columns=columns,
        leads_pooled=columns != group_columns(by),
        scores=summary_table(pairs, columns).to_dict("records"),
        variables=VARIABLES,
        decimals_for=decimals_for,
        estimate=Estimate,
        limits={"pairs": MIN_PAIRS, "origins": MIN_ORIGINS, "recent": RECENT_MONTHS},
    )


def _scope(cells: pd.DataFrame, found: list[Findings]) -> dict[str, object]:
    if cells.empty:
        return {}
    first, last = index_of_ordinals(cells["month"].agg(["min", "max"]))
    return {
        "first": first,
        "last": last,
        "stations": len({station.code for each in found for station in each.stations}),
        "origins": cells["origin"].nunique(),
        "pairs": int(cells.drop_duplicates("pair")["n"].sum()),
    }


def _printable_grouping(pairs: Pairs, by: Sequence[str]) -> list[str]:
    """Pool the leads of a table that would run to dozens of pages."""
    columns = group_columns(by)
    rows = accumulate(len(group.samples) for group in pairs.groups(by))
    if "lead" in columns and any(count > _MOST_ROWS for count in rows):
        columns.remove("lead")
    return columns


def _charts(t: Translator, found: Findings, drift: Drift) -> Charts:
    colours = _colours(found)

    def half(draw: Callable[..., None], label: str, height: float = 2.1) -> Markup:
        bound = partial(draw, t=t, found=found, colours=colours)
        return chart(bound, t, label=label, size=(HALF_WIDTH, height))

    rivals = [found.leads[model] for model in colours if model != REFERENCE]
    by_lead = any(math.isfinite(each.skill.value) for leads in rivals for each in leads.values())
    ranked = sum(each.matched and math.isfinite(each.skill.value) for each in found.ranking)
    return Charts(
        colours,
        half(figures.ranking, t.gettext("Ranking of models"), 0.5 + 0.22 * ranked)
        if ranked > 1
        else None,
        half(figures.skill_by_lead, t.gettext("Skill over climatology")) if by_lead else None,
        half(figures.coverage_by_lead, t.gettext("Outcomes inside the 90%% interval")),
        _pit_histograms(t, found, colours),
        _departures(t, found),
        _hydrographs(t, found, drift),
    )


def _colours(found: Findings) -> figures.Colours:
    """A model keeps its colour in every audit. Past the palette's end, models go undrawn."""
    models = dict.fromkeys([found.main.model, *(record.model for record in found.ranking)])
    spare = (colour for colour in SERIES if colour not in _USUAL_COLOURS.values())
    chosen = {model: _USUAL_COLOURS.get(model) or next(spare, None) for model in models}
    return {model: colour for model, colour in chosen.items() if colour}


def _pit_histograms(t: Translator, found: Findings, colours: figures.Colours) -> list[Markup]:
    records = [each for each in found.ranking if each.model in colours and each.pairs >= MIN_PAIRS]
    top = max((max(record.pit_shares) for record in records), default=0)
    return [
        chart(
            partial(figures.pit_histogram, t=t, record=each, colour=colours[each.model], top=top),
            t,
            label=t.gettext("PIT histogram of %(model)s", model=t.model(each.model)),
            size=(FULL_WIDTH / 4, 1.45),
        )
        for each in records
    ]


def _departures(t: Translator, found: Findings) -> list[Markup]:
    records = found.leads[found.main.model]
    leads = [lead for lead, record in records.items() if math.isfinite(record.skill.value)]
    shown = sorted({*leads[:1], *leads[2:3], *leads[-1:]}) if found.main.model != REFERENCE else []
    return [
        chart(
            partial(figures.departures, t=t, found=found, lead=lead),
            t,
            label=t.gettext("Forecast against outcome at lead %(lead)s", lead=lead),
            size=(FULL_WIDTH / 3, 2.2),
        )
        for lead in shown
    ]


def _hydrographs(
    t: Translator, found: Findings, drift: Drift
) -> list[tuple[StationPerformance, Markup]]:
    """Every station of a small network; of a large one, those that drifted."""
    stations = found.stations
    if len(stations) > 1 and max(station.first.pairs for station in stations) < _FEWEST_MONTHS:
        return []
    if len(stations) > _MOST_HYDROGRAPHS:
        flagged = {flag.station for flag in drift.flags if flag.variable == found.variable}
        stations = [each for each in stations if each.code in flagged][:_MOST_HYDROGRAPHS]
    unit = VARIABLES[found.variable].unit

    def draw(station: StationPerformance) -> Markup:
        label = t.gettext("Forecasts and outcomes at %(station)s", station=station.code)
        bound = partial(figures.hydrograph, t=t, sample=station.first.sample, unit=unit)
        return chart(bound, t, label=label, size=(FULL_WIDTH, 1.9 if len(stations) == 1 else 1.2))

    return [(station, draw(station)) for station in stations]
