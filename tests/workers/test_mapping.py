import subprocess
import sys
from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from hydromon.errors import Failure
from hydromon.messages import verbatim
from hydromon.pipeline.forecasting.hindcast import hindcast
from hydromon.pipeline.selection import select_series
from hydromon.workers.dask_pool import DaskPool
from hydromon.workers.mapping import Workers
from hydromon.workers.process_pool import ProcessPool
from tests.support.samples import deliver, forecasts, river

DIE = "__import__('os')._exit(1)"
HANG = "__import__('time').sleep(600)"


@pytest.fixture
def pool():
    pool = ProcessPool(2)
    yield pool
    pool.stop()


def evaluate(pool, timeout_seconds=120, **expressions):
    return dict(Workers(pool, timeout_seconds).map(eval, expressions.items()))


def test_an_error_fails_only_its_own_task(pool):
    results = evaluate(pool, one="1", bad="1 / 0", two="2", three="3")
    assert results.pop("bad") == Failure(verbatim("ZeroDivisionError: division by zero"))
    assert results == {"one": 1, "two": 2, "three": 3}


def test_a_dead_worker_costs_only_a_retry(pool, tmp_path):
    marker = f"__import__('pathlib').Path({str(tmp_path / 'died')!r})"
    once = f"7 if {marker}.exists() else {marker}.touch() or {DIE}"
    results = evaluate(pool, once=once, one="1", always=DIE, two="2")
    assert results.pop("always") == Failure(verbatim("its worker process died twice"))
    assert results == {"once": 7, "one": 1, "two": 2}


def test_a_task_that_hangs_times_out_and_the_pool_goes_on(pool):
    assert evaluate(pool, 0.5, hung=HANG) == {"hung": Failure(verbatim("timed out after 0.5 s"))}
    assert evaluate(pool, one="1") == {"one": 1}


@pytest.fixture
def cluster(tmp_path):
    """A real Dask scheduler and two worker processes, on the loopback address."""
    dask = [sys.executable, "-m", "dask"]
    where = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    where += ["--scheduler-file", tmp_path / "scheduler.json"]
    worker = [
        *dask,
        "worker",
        *where,
        "--no-nanny",
        "--nthreads",
        "1",
        "--local-directory",
        tmp_path,
    ]
    commands = [[*dask, "scheduler", *where, "--port", "0"], worker, worker]
    processes = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for command in commands]
    try:
        from distributed import Client

        with Client(scheduler_file=tmp_path / "scheduler.json", timeout=120) as client:
            client.wait_for_workers(2, 120)
            address = client.scheduler.address
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_same_numbers(new_work, cluster):
    address, workers = cluster

    def kill_a_worker_midway(stage, done, total):
        if stage == "Hindcasting" and done == 2:
            workers[0].kill()

    local, remote = (new_work("[forecast]\nretrain_months = 2") for _ in range(2))
    pool = DaskPool(address, 200)
    remote = replace(remote, cluster=Workers(pool, 200), progress=kill_a_worker_midway)
    try:
        for work in (local, remote):
            deliver(work, {"a": river(), "b": river(seed=1)})
            series = select_series(work.installation)
            assert hindcast(work, date(2010, 1, 1), date(2010, 6, 1), series).made == 12
        assert pool.size == 1
    finally:
        pool.stop()
    pd.testing.assert_frame_equal(forecasts(remote), forecasts(local), check_exact=True)
