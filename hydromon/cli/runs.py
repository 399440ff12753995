"""Showing the ledger's runs."""

from typing import TYPE_CHECKING

from hydromon.cli.output import show_facts, show_table

if TYPE_CHECKING:
    from hydromon.pipeline.installation import Installation
    from hydromon.store.ledger import Run, StationResult


def show_runs(installation: "Installation", runs: list["Run"]) -> None:
    rows = [
        (
            run.id,
            f"{run.job} {run.period}".strip(),
            f"{installation.local(run.started_at):%Y-%m-%d %H:%M}",
            run.who,
            run.status + (f" at attempt {run.attempt}" if run.attempt > 1 else ""),
            str(run.error or run.summary).partition("\n")[0],
        )
        for run in runs
    ]
    show_table(["Run", "Job", "Started", "By", "Result", "Detail"], rows)


def show_run(installation: "Installation", run: "Run", results: list["StationResult"]) -> None:
    show_facts(
        [
            ("Job", f"{run.job} {run.period}".strip()),
            ("Attempt", run.attempt),
            ("By", run.who),
            ("Started", installation.local(run.started_at)),
            ("Finished", run.finished_at and installation.local(run.finished_at)),
            ("Result", run.status),
            ("Summary", run.summary or None),
            ("Error", run.error),
        ]
    )
    if results:
        print()
        rows = [(each.station, each.variable, each.status, each.detail) for each in results]
        show_table(["Station", "Variable", "Result", "Detail"], rows)
