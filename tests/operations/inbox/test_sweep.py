import errno
import os
import sys
import threading
from pathlib import Path

import pytest

from hydromon.messages import verbatim
from hydromon.operations.inbox import sweep
from hydromon.operations.inbox.arrivals import arrivals
from hydromon.operations.inbox.filing import rejected_files
from hydromon.operations.schedule.agenda import retry
from hydromon.store.database import DatabaseError
from tests.support.samples import observations, table
from tests.support.unattended import drop, files_in, quick, run_pass, runs

JANUARY = table({"a": {"2024-01": 10.0}})


@pytest.fixture
def work(new_work):
    return new_work(quick("retry_minutes = 0"))


@pytest.fixture
def inbox(work):
    return work.installation.inbox


def swept(work):
    return run_pass(work, only=["inbox"])


def values(work):
    return observations(work)["value"].tolist()


def test_each_file_is_filed_with_its_report(work, inbox):
    drop(work, "vazões.csv", JANUARY)
    drop(work, "bad.csv", b"station,month,value\na,2024-02,lots\n")
    drop(work, "empty.csv", b"")
    assert not swept(work).failed
    assert files_in(inbox / "accepted") == ["vazões.csv", "vazões.csv.report.txt"]
    assert "1 new" in (inbox / "accepted/vazões.csv.report.txt").read_text()
    reports = rejected_files(inbox)
    assert [path.name for path in reports] == ["bad.csv", "empty.csv"]
    assert "line 2" in reports[inbox / "rejected/bad.csv"]
    assert values(work) == [10]
    assert not swept(work).attempted


def test_a_mended_file_can_be_dropped_again(work, inbox):
    drop(work, "flows.csv", b"junk")
    swept(work)
    (inbox / "rejected/flows.csv").rename(inbox / "flows.csv").write_bytes(JANUARY)
    swept(work)
    assert values(work) == [10]
    assert not rejected_files(inbox)


def test_a_name_that_comes_every_day_is_numbered_in_order(work, inbox):
    for _ in range(11):
        drop(work, "x.csv", JANUARY)
        swept(work)
    filed = {path.name for path in (inbox / "accepted").glob("*.csv")}
    assert filed == {"x.csv", *(f"x-{number}.csv" for number in range(2, 12))}


def test_no_file_or_report_overwrites_another(work, inbox):
    long = "é" * 125 + ".csv"
    names = ["x.csv.report.txt", "x.csv", "x.csv", "x.csv.report.txt", long, long, "\udcff\n.csv"]
    contents = [table({"a": {"2024-01": 10.0 + n}}) for n in range(len(names))]
    for name, content in zip(names, contents, strict=True):
        drop(work, name, content)
        assert not swept(work).failed
    kept = [path.read_bytes() for path in (inbox / "accepted").iterdir()]
    assert len(kept) == 2 * len(names)
    assert set(contents) <= set(kept)


def test_the_newest_file_has_the_last_word(work):
    drop(work, "a-correction.csv", {"a": {"2024-01": 11.0}})
    os.utime(drop(work, "z-first.csv", JANUARY), (0, 0))
    swept(work)
    assert values(work) == [11]


def test_partial_downloads_and_clutter_are_left_alone(work, inbox):
    names = ["x.csv.part", "x.csv", "y.CRDOWNLOAD", "~$z.xlsx", ".rsync.Ab12", "Thumbs.db"]
    for name in names:
        drop(work, name, JANUARY)
    assert not swept(work).attempted
    assert {path.name for path in inbox.iterdir()} == set(names)


def test_a_growing_file_waits_and_a_still_one_does_not(tmp_path):
    growing, still, stop = tmp_path / "growing.csv", tmp_path / "still.csv", threading.Event()
    growing.touch()
    still.write_bytes(JANUARY)

    def copy():
        while not stop.wait(0.01):
            with growing.open("ab") as file:
                file.write(b"more")

    copier = threading.Thread(target=copy)
    copier.start()
    try:
        assert [each.path for each in arrivals(tmp_path, 1)] == [still]
    finally:
        stop.set()
        copier.join()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells if a file is open")
def test_a_stalled_copy_waits_while_its_file_is_open(work, inbox):
    with (inbox / "slow.csv").open("wb", buffering=0) as file:
        file.write(JANUARY[:-4])
        assert not swept(work).attempted
        file.write(JANUARY[-4:])
    swept(work)
    assert values(work) == [10]


def test_a_file_that_grows_while_it_is_ingested_is_swept_again(work, inbox, monkeypatch):
    path, ingest = drop(work, "flows.csv", JANUARY), sweep.ingest

    def ingest_while_copying(*arguments, **options):
        path.write_bytes(JANUARY + b"a,2024-02,12\n")
        return ingest(*arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(sweep, "ingest", ingest_while_copying)
        swept(work)
    swept(work)
    assert values(work) == [10, 12]


def test_a_folder_gives_its_files_options(work, inbox):
    drop(work, "gauges/options.toml", b'variable = "stage"\nunit = "m"')
    drop(work, "gauges/bridge/options.toml", b'station = "bridge"\nskip_bad_rows = true')
    drop(work, "gauges/bridge/may.csv", b"month,value\n2024-04,oops\n2024-05,1.5\n")
    swept(work)
    assert observations(work).loc["bridge", "2024-05"][["variable", "value"]].tolist() == [
        "stage",
        150,
    ]
    assert (inbox / "accepted/gauges/bridge/may.csv").exists()
    assert (inbox / "gauges/bridge/options.toml").exists()


@pytest.mark.parametrize("options", [b"station = ", b'staton = "a"', b'variable = "snow"'])
def test_bad_options_leave_their_files_waiting_and_stop_no_other(work, inbox, options):
    drop(work, "odd/options.toml", options)
    drop(work, "odd/first.csv", {"a": {"2024-02": 12.0}})
    drop(work, "second.csv", JANUARY)
    assert swept(work).failed
    assert "odd/first.csv stays in the inbox" in str(runs(work)[-1].error)
    assert "options.toml" in str(runs(work)[-1].error)
    assert values(work) == [10]
    (inbox / "odd/options.toml").unlink()
    retry(work.installation)
    swept(work)
    assert values(work) == [10, 12]


def test_links_and_pipes_are_rejected_unread(work, inbox, tmp_path):
    (tmp_path / "elsewhere.csv").write_bytes(JANUARY)
    (inbox / "link.csv").symlink_to(tmp_path / "elsewhere.csv")
    os.mkfifo(inbox / "pipe.csv")
    swept(work)
    assert [path.name for path in rejected_files(inbox)] == ["link.csv", "pipe.csv"]
    assert values(work) == []


def test_a_database_outage_rejects_nothing_and_keeps_the_order(work, inbox, monkeypatch):
    os.utime(drop(work, "first.csv", JANUARY), (0, 0))
    drop(work, "correction.csv", {"a": {"2024-01": 11.0}})
    ingest = sweep.ingest

    def fail_once(*_, **__):
        monkeypatch.setattr(sweep, "ingest", ingest)
        raise DatabaseError(verbatim("database: the server is shutting down"))

    monkeypatch.setattr(sweep, "ingest", fail_once)
    assert swept(work).failed
    assert files_in(inbox) == ["correction.csv", "first.csv"]
    swept(work)
    assert values(work) == [11]


def test_a_disk_that_cannot_be_read_rejects_nothing(work, inbox, monkeypatch):
    path, real_open = drop(work, "flows.csv", JANUARY), Path.open

    def failing_open(self, *arguments, **options):
        if self == path:
            raise OSError(errno.EIO, "Input/output error")
        return real_open(self, *arguments, **options)

    monkeypatch.setattr(Path, "open", failing_open)
    assert swept(work).failed
    assert files_in(inbox) == ["flows.csv"]
