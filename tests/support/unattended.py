"""Driving the scheduler with a clock of the test's own."""

import os

from hydromon.operations.schedule.jobs import load_jobs
from hydromon.operations.schedule.passes import run_due
from hydromon.store import bulletins, ledger
from tests.support.fixtures import at
from tests.support.samples import river, table


def quick(schedule="", languages=("en",)):
    """Settings under which models need no search, and files no time to settle."""
    return f"""
[forecast]
model = "climatology"
options.sarima = {{ order = [1, 0, 0], seasonal_order = [0, 0, 0] }}
options.ssa = {{ window = 12 }}
[bulletin]
languages = {list(languages)}
[schedule]
settle_seconds = 0
{schedule}
"""


def flows(last, seed=0):
    return river("2019-01", last, seed)


def drop(work, name, content):
    """Put a file in the inbox, from bytes or from {station: values}."""
    path = work.installation.inbox / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else table(content))
    return path


def run_pass(work, *moment, only=None):
    """One pass, at the work's own time or at a moment in UTC."""
    now = at(work, *moment).now if moment else work.now
    jobs = load_jobs(work.installation.home)
    return run_due(work, {job: jobs[job] for job in only or jobs}, lambda: now)


def titles(done):
    return [task.title for task in done.attempted]


def write_job(home, job, text):
    (home / "jobs").mkdir(exist_ok=True)
    (home / "jobs" / f"{job}.toml").write_text(text)


def runs(work, job=None):
    """The oldest first."""
    with work.database.snapshot() as connection:
        return ledger.list_runs(connection, job)[::-1]


def editions(work, basin=None):
    """Month and revision, in the order of publication."""
    with work.database.snapshot() as connection:
        found = sorted(bulletins.list_editions(connection), key=lambda each: each.id)
    return [f"{each.month:%Y-%m} r{each.revision}" for each in found if each.basin == basin]


def files_in(folder):
    """Each file's path under a folder, but for hidden ones."""
    paths = (path for path in folder.rglob("[!.]*") if os.path.lexists(path) and not path.is_dir())
    return sorted(str(path.relative_to(folder)) for path in paths)
