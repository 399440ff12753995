"""`hydromon status`."""

import json
from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from hydromon.cli.output import show_facts
from hydromon.cli.runs import show_runs
from hydromon.cli.session import now, opened
from hydromon.errors import HydromonError
from hydromon.messages import Message
from hydromon.text import printable

if TYPE_CHECKING:
    from hydromon.operations.status import Status
    from hydromon.pipeline.installation import Installation
    from hydromon.store.overview import Glance

_MOST_NAMED = 8


def status(
    format: Annotated[Literal["text", "json"], typer.Option(help="How to show it.")] = "text",
) -> None:
    """Show data freshness, open flags, stale fits and the last runs.

    The exit status is 0 if all is well, and 1 if something needs attention.
    """
    from hydromon.operations.status import read_status

    try:
        with opened(create=False) as installation:
            found = read_status(installation, now())
    except (HydromonError, OSError) as error:
        if format == "json":
            print(json.dumps({"ok": False, "problems": [str(error)]}, indent=2))
        raise
    if format == "json":
        print(json.dumps(_as_json(found), indent=2, default=_json_text))
    else:
        _show(installation, found)
    if found.problems:
        raise typer.Exit(1)


def _show(installation: "Installation", found: "Status") -> None:
    from hydromon.store.bulletins import bulletin_name

    print("Needs attention:" if found.problems else "All is well.")
    for problem in found.problems:
        print(f"  - {printable(str(problem))}")
    print()
    edition, last_pass = found.bulletin, found.last_pass
    flagged = [each for each in found.series if each.open_flags]
    flags = sum(each.open_flags for each in flagged)
    quiet = [f"{e.series.station} {e.series.variable} (to {e.last_day})" for e in found.quiet]
    show_facts(
        [
            ("Series", len(found.series)),
            (f"With data for {found.month:%Y-%m}", len(found.freshness.current)),
            ("Late", _named(found.freshness.late, dated=True)),
            ("Silent", _named(found.freshness.silent, dated=True)),
            ("Quiet for days", _counted(quiet)),
            ("Open flags", f"{flags}, in {len(flagged)} series" if flags else 0),
            ("Stale fits", _named(found.stale_fits)),
            ("Last bulletin", f"{edition.month:%Y-%m}, r{edition.revision}" if edition else "none"),
            ("Drafts", _counted([bulletin_name(each.month, each.basin) for each in found.drafts])),
            ("Unsent mail", found.unsent_mail),
            ("Scheduler's last pass", installation.local(last_pass) if last_pass else "never"),
        ]
    )
    if found.runs:
        print()
        show_runs(installation, found.runs)


def _named(series: list["Glance"], *, dated: bool = False) -> str:
    ends = (f" (to {each.last_month:%Y-%m})" if dated else "" for each in series)
    return _counted([f"{e.code} {e.variable}{end}" for e, end in zip(series, ends, strict=True)])


def _counted(names: list[str]) -> str:
    rest = f" and {len(names) - _MOST_NAMED} more" if names[_MOST_NAMED:] else ""
    return f"{len(names)}: {', '.join(names[:_MOST_NAMED])}{rest}" if names else "0"


def _as_json(found: "Status") -> dict[str, Any]:
    edition = found.bulletin
    return {
        "ok": not found.problems,
        "problems": found.problems,
        "expected_month": found.month,
        "series": len(found.series),
        "current": len(found.freshness.current),
        "late": _listed(found.freshness.late),
        "silent": _listed(found.freshness.silent),
        "open_flags": sum(each.open_flags for each in found.series),
        "stale_fits": _listed(found.stale_fits),
        "last_bulletin": edition and {"month": edition.month, "revision": edition.revision},
        "unsent_mail": found.unsent_mail,
        "last_pass": found.last_pass,
        "last_runs": [vars(run) for run in found.runs],
        "quiet": [
            {
                "station": e.series.station,
                "variable": e.series.variable,
                "last_day": str(e.last_day),
            }
            for e in found.quiet
        ],
        "drafts": [{"month": e.month, "basin": e.basin, "holds": e.holds} for e in found.drafts],
    }


def _listed(series: list["Glance"]) -> list[dict[str, object]]:
    return [{"station": s.code, "variable": s.variable, "last_month": s.last_month} for s in series]


def _json_text(value: date | Message) -> str:
    if isinstance(value, Message):
        return str(value)
    return value.isoformat(timespec="seconds") if isinstance(value, datetime) else f"{value:%Y-%m}"
