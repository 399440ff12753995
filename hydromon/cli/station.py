"""`hydromon station`."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hydromon.cli.options import Basin, Code, WhichVariable, Who, Why, variable_option
from hydromon.cli.output import as_text, show_facts, show_table
from hydromon.cli.session import opened, working

if TYPE_CHECKING:
    from hydromon.pipeline.work import Work

app = typer.Typer(
    name="station", help="Add, import, edit, close, list and show stations; link rain gauges."
)
log = logging.getLogger(__name__)


def _number(help: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar="NUMBER", help=help)


@app.command("add", help="Add a station.")
@app.command("edit", help="Change a station's facts or thresholds. An empty value clears one.")
def save(
    context: typer.Context,
    code: Code,
    name: str | None = None,
    river: str | None = None,
    basin: str | None = None,
    state: str | None = None,
    latitude: Annotated[str | None, _number("In decimal degrees; south is negative.")] = None,
    longitude: Annotated[str | None, _number("In decimal degrees; west is negative.")] = None,
    drainage_area_km2: Annotated[str | None, _number("In km².", "--drainage-area")] = None,
    low_threshold: Annotated[str | None, _number("A level to stay above.")] = None,
    high_threshold: Annotated[str | None, _number("A level to stay under.")] = None,
    variable: Annotated[str | None, variable_option("What the thresholds are for.")] = None,
    aliases: Annotated[
        list[str] | None,
        typer.Option(
            "--alias", metavar="CODE", help="Another code whose data are this station's. Name all."
        ),
    ] = None,
    telemetry_code: Annotated[
        str | None, typer.Option(metavar="CODE", help="ANA's code for its telemetry, if another.")
    ] = None,
    in_bulletin: Annotated[
        bool | None,
        typer.Option(
            "--bulletin/--no-bulletin", help="Whether bulletins show it. They do at first."
        ),
    ] = None,
) -> None:
    from hydromon.pipeline.intake.report import describe_series
    from hydromon.pipeline.intake.stations import add_station, edit_station

    edits = {fact: value for fact, value in context.params.items() if value is not None}
    del edits["code"], edits["aliases"]
    if aliases:
        edits["aliases"] = ", ".join(aliases)
    with working() as work:
        if context.info_name == "add":
            report = add_station(work, code, edits)
            log.info("Added station %s.", report.code)
        else:
            report = edit_station(work, code, edits)
            log.info("Saved." if report else "Nothing changed.")
    for line in describe_series(report.series):
        print(line)


@app.command("close", help="Stop forecasting, publishing, fetching and awaiting a station.")
@app.command("reopen", help="Take a closed station back into service.")
def set_status(context: typer.Context, code: Code, who: Who = None) -> None:
    from hydromon.pipeline.intake.stations import edit_station

    status = "closed" if context.info_name == "close" else "open"
    with working(who) as work:
        report = edit_station(work, code, {"status": status})
    log.info("Station %s %s %s.", report.code, "is now" if report else "was already", status)


@app.command()
def remove(code: Code, why: Why, who: Who = None) -> None:
    """Remove a station that was made by mistake. Its files are kept, and its values rejected."""
    from hydromon.pipeline.intake.removal import remove_station

    with working(who) as work:
        count = remove_station(work, code, why)
    log.info("Station %s is removed. Values rejected: %d.", code, count)


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(readable=False)],
    skip_bad_rows: Annotated[
        bool, typer.Option("--skip-bad-rows", help="Import the other stations, instead of none.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would change and write nothing.")
    ] = False,
) -> None:
    """Add or update stations from a table with a `code` column."""
    from hydromon.pipeline.intake.parse import read_file
    from hydromon.pipeline.intake.stations import import_stations

    with working() as work:
        content = read_file(file, work.settings)
        report = import_stations(
            work, content, file.name, dry_run=dry_run, skip_bad_rows=skip_bad_rows
        )
    print(report.message)


@app.command()
def level(
    code: Code,
    name: Annotated[str, typer.Argument(help='What it is called, such as "Alerta".')],
    above: Annotated[str | None, _number("It is reached at this value, or over it.")] = None,
    below: Annotated[str | None, _number("It is reached at this value, or under it.")] = None,
    remove: Annotated[bool, typer.Option("--remove", help="Remove it.")] = False,
    variable: WhichVariable = None,
) -> None:
    """Set or remove one of a station's named alert levels, which its days are held against."""
    from hydromon.pipeline.intake.levels import remove_level, set_level

    if (above is not None) + (below is not None) + remove != 1:
        raise typer.BadParameter("give one of --above, --below and --remove")
    with working() as work:
        if remove:
            remove_level(work, code, variable, name)
        else:
            set_level(
                work, code, variable, name, "low" if above is None else "high", above or below or ""
            )
    log.info("Saved.")


@app.command()
def rain(
    code: Code,
    gauges: Annotated[
        list[str] | None,
        typer.Option(
            "--gauge", metavar="CODE", help="A gauge to link. Name all; an empty one clears them."
        ),
    ] = None,
    suggest: Annotated[
        bool, typer.Option("--suggest", help="List nearby gauges whose rain the river follows.")
    ] = False,
    link: Annotated[bool, typer.Option("--link", help="Link those that --suggest lists.")] = False,
) -> None:
    """Show or set the rain gauges of a station's catchment. With none, its own rain counts."""
    from hydromon.pipeline.intake.rain_gauges import gauges_fact, link_gauges
    from hydromon.pipeline.selection import station_coded

    if gauges and (suggest or link):
        raise typer.BadParameter("name gauges with --gauge, or use --suggest, but not both")
    with working() as work:
        if suggest or link:
            suggested = _show_suggested(work, code)
            gauges = suggested if link else None
        if gauges:
            changed = link_gauges(work, code, [each for each in gauges if each.strip()])
            log.info("Saved." if changed else "Nothing changed.")
        with work.database.snapshot() as connection:
            linked = gauges_fact(connection, station_coded(connection, code).code)
    show_facts((fact.replace("_", " "), value or "none") for fact, value in linked.items())


def _show_suggested(work: "Work", code: str) -> list[str]:
    from hydromon.pipeline.intake.rain_gauges import suggest_gauges

    with work.database.snapshot() as connection:
        found = suggest_gauges(connection, code)
    if not found:
        log.info("No gauge nearby has three years of rain that this river follows.")
        return []
    show_table(
        ("gauge", "name", "km", "correlation", "months"),
        (
            (
                *(each.gauge.code, each.gauge.name, each.distance_km and round(each.distance_km)),
                *(round(each.correlation, 2), each.months),
            )
            for each in found
        ),
    )
    print()
    return [each.gauge.code for each in found]


@app.command("list")
def list_(basin: Basin = None) -> None:
    """List the stations, a row for each of their series."""
    from hydromon.store.overview import overview

    with opened() as installation, installation.database.snapshot() as connection:
        rows = [row for row in overview(connection) if basin in (None, row.basin)]
    if not rows:
        log.info("No stations. Add some with `hydromon ingest` or `hydromon station import`.")
        return
    show_table(
        ("code", "name", "river", "basin", "variable", "first", "last", "flags", "status"),
        (
            (
                r.code,
                r.name,
                r.river,
                r.basin,
                r.variable,
                r.first_month,
                r.last_month,
                r.open_flags,
                "closed" if r.closed else "" if r.in_bulletin else "not in bulletins",
            )
            for r in rows
        ),
    )


@app.command()
def show(code: Code) -> None:
    """Show a station, its series and the latest revisions of its values."""
    from hydromon.pipeline.intake.aliases import other_codes
    from hydromon.pipeline.intake.rain_gauges import gauges_fact
    from hydromon.pipeline.selection import station_coded
    from hydromon.store.levels import levels_of
    from hydromon.store.observations import revisions_of
    from hydromon.store.overview import overview
    from hydromon.store.staleness import staleness
    from hydromon.store.stations import duties_of, find_series

    with opened() as installation, installation.database.snapshot() as connection:
        station = station_coded(connection, code)
        ages = staleness(connection, station.code)
        series = [row for row in overview(connection, station.code) if row.variable]
        levels = {
            e.variable: levels_of(connection, e)
            for e in find_series(connection, stations=[station.code])
        }
        revisions = revisions_of(connection, station.code, limit=20)
        facts = vars(station) | other_codes(connection, station.code)
        facts |= gauges_fact(connection, station.code) | vars(duties_of(connection, station.code))
    show_facts((fact.replace("_", " "), value) for fact, value in facts.items())
    for row in series:
        print()
        age = ages[row.series_id]
        trained = age.trained_through and as_text(age.trained_through) + _stale(age.stale_fit)
        show_facts(
            {
                "variable": row.variable,
                "first month": row.first_month,
                "last month": row.last_month,
                "last value": row.last_value,
                "months observed": row.months,
                "months filled": f"{row.fills}{_stale(age.stale_fills)}",
                "open flags": row.open_flags,
                "low threshold": row.low_threshold,
                "high threshold": row.high_threshold,
                **{f"{e.side} level {e.name}": e.value for e in levels[row.variable or ""]},
                "trained through": trained,
            }.items()
        )
    if revisions:
        print()
        show_table(
            ("revised", "variable", "month", "before", "after", "how", "who", "why"),
            (
                (
                    *(installation.local(r.made_at), r.variable, r.month, r.before, r.value),
                    *(r.file or r.test or r.kind, r.who, r.why),
                )
                for r in revisions
            ),
        )


def _stale(stale: bool) -> str:
    return " (stale)" if stale else ""
