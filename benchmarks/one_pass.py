"""`hydromon schedule once` at noon of another day: `python -m benchmarks.one_pass DAY JOB...`."""

import gc
import sys
from datetime import datetime


def main(day: str, *names: str) -> None:
    # Here, since each worker imports this module.
    from hydromon.cli.session import working
    from hydromon.operations.schedule.jobs import load_jobs
    from hydromon.operations.schedule.passes import run_due

    gc.set_threshold(50_000)
    now = datetime.fromisoformat(f"{day}T15:00Z")
    with working("bench") as work:
        jobs = {
            name: each for name, each in load_jobs(work.installation.home).items() if name in names
        }
        done = run_due(work, jobs, lambda: now)
    if done.failed:
        sys.exit(f"The pass failed: {done.attempted}")
    print(*(task.title for task in done.attempted), sep=", ")


if __name__ == "__main__":
    main(*sys.argv[1:])
