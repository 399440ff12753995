"""`hydromon provenance`."""

from typing import TYPE_CHECKING

import typer

from hydromon import __version__
from hydromon.cli.options import Code, Month, WhichVariable
from hydromon.cli.output import show_facts, show_table
from hydromon.cli.session import opened
from hydromon.months import cut_off_date

if TYPE_CHECKING:
    from hydromon.pipeline.forecasting.provenance import Recomputed


def provenance(station: Code, origin: Month, variable: WhichVariable = None) -> None:
    """Show what stands behind the forecasts from one origin, and recompute them."""
    from hydromon.pipeline.forecasting.provenance import trace

    with opened() as installation:
        traces = trace(installation, station, origin, variable)
    for each in traces:
        outlook = each.outlook
        revised_at = installation.local(each.revised_at).isoformat(" ", "seconds")
        show_facts(
            {
                "series": f"{each.series.station} {each.series.variable}",
                "origin": outlook.origin,
                "kind": outlook.kind,
                "cut-off": str(cut_off_date(outlook.origin, outlook.cut_off_day)),
                "days seen of first month": outlook.days_seen,
                "made": installation.local(outlook.made_at),
                "data revision": f"{outlook.revision}, of {revised_at}",
                "revised or retrained since": "no" if outlook.current else "yes",
                "version": f"{outlook.version} (recomputed with {__version__})",
                "leading model": outlook.lead_model,
                "months filled": each.fills,
                "neighbours": ", ".join(each.neighbours) or "none",
                "last day used": str(each.last_day or "none"),
                "rain gauges": ", ".join(outlook.gauges) or "none",
                "ocean indices": ", ".join(outlook.indices) or "none",
                "seasons": each.seasons and _said_of_seasons(each.seasons),
                **{f"no {model}": why.detail for model, why in outlook.failures.items()},
            }.items()
        )
        print()
        show_table(
            ("model", "fit", "trained through", "on revision", "version", "recomputed"),
            (
                (
                    *(f.fit.model, f.fit.id, f.fit.trained_through, f.fit.revision, f.fit.version),
                    "matches" if f.matches else f"DIFFERS by up to {f.difference:.2g} of its size",
                )
                for f in each.forecasts
            ),
        )
        print()
    if not all(each.matches for each in traces):
        raise typer.Exit(1)


def _said_of_seasons(seasons: "Recomputed") -> str:
    return "recomputed alike" if seasons.matches else f"DIFFER by up to {seasons.difference:.2g}"
