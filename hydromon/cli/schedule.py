"""`hydromon schedule`."""

import logging
from contextlib import suppress
from typing import Annotated

import typer

from hydromon.cli.output import show_table
from hydromon.cli.runs import show_run, show_runs
from hydromon.cli.session import now, opened, working
from hydromon.errors import HydromonError, NotFoundError
from hydromon.logs import configure_logging
from hydromon.messages import Message

app = typer.Typer(name="schedule", help="Run the jobs unattended.", no_args_is_help=True)
log = logging.getLogger(__name__)


@app.command()
def run() -> None:
    """Run the jobs at their times, until stopped."""
    from hydromon.operations.schedule.scheduler import Scheduler

    with suppress(SystemExit, KeyboardInterrupt), opened() as installation:
        configure_logging(installation.settings.log.format, timed=True)
        Scheduler(installation, now).run()


@app.command()
def once() -> None:
    """Do what is due and exit, for cron. The exit status is 1 if a job failed."""
    from hydromon.operations.schedule.jobs import load_jobs
    from hydromon.operations.schedule.passes import run_due
    from hydromon.operations.schedule.scheduler import WHO

    with working(WHO) as work:
        done = run_due(work, load_jobs(work.installation.home), now)
    if done.yielded:
        log.info("Another scheduler is at work, and does what is due.")
    elif not done.attempted:
        log.info("Nothing is due.")
    if done.failed:
        raise typer.Exit(1)


@app.command("list")
def list_jobs() -> None:
    """Show each job's times, its next run and its last."""
    from hydromon.operations.schedule.agenda import look_at
    from hydromon.operations.schedule.jobs import load_jobs
    from hydromon.store.ledger import latest_runs

    moment, rows = now(), []
    with opened() as installation:
        with installation.database.snapshot() as connection:
            runs = {each.job: each for each in latest_runs(connection)}
        for job, timetable in load_jobs(installation.home).items():
            due_at = look_at(installation, job, timetable, moment).due_at
            due = "now" if due_at <= moment else installation.local(due_at)
            last = runs.get(job)
            ran = (installation.local(last.started_at), last.status) if last else (None, None)
            rows.append((job, timetable.text(), due if timetable.enabled else "disabled", *ran))
    when = f"When ({installation.settings.time_zone.key})"
    show_table(["Job", when, "Next run", "Last run", "Result"], rows)


@app.command()
def history(
    run: Annotated[
        int | None, typer.Argument(min=1, max=2**62, help="Show this run, station by station.")
    ] = None,
    job: Annotated[str | None, typer.Option(metavar="NAME", help="Only this job.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**6, help="How many runs to list.")] = 20,
) -> None:
    """List the latest runs in the ledger, or show one."""
    from hydromon.store import ledger

    with opened() as installation, installation.database.snapshot() as connection:
        if run is None:
            show_runs(installation, ledger.list_runs(connection, job, limit))
        elif found := ledger.find_run(connection, run):
            show_run(installation, found, ledger.results_of(connection, run))
        else:
            raise NotFoundError(
                Message("there is no run %(run)s: `hydromon schedule history` lists them", run=run)
            )


@app.command()
def retry(job: Annotated[str | None, typer.Argument(help="By default, every job.")] = None) -> None:
    """Make failed jobs and unsent mail due again, even if they were given up."""
    from hydromon.operations.schedule import agenda

    with opened() as installation:
        revived = agenda.retry(installation, job)
    if revived:
        log.info("Due at the next pass, or with `hydromon schedule once`: %s.", ", ".join(revived))
    else:
        log.info("Nothing has failed.")


@app.command()
def health() -> None:
    """Exit with 0 if `schedule run` is alive and reaches its database. For health checks."""
    from hydromon.operations.schedule.heartbeat import is_beating
    from hydromon.settings import home_folder, load_settings

    home = home_folder()
    if not is_beating(home, load_settings(home).schedule.tick_seconds):
        raise HydromonError(
            Message(
                "no scheduler is running for %(home)s, or it cannot reach its database", home=home
            )
        )
    print("ok")
