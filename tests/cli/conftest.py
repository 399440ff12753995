import sys

import pytest

from hydromon.cli import main
from hydromon.pipeline import work as work_module
from tests.support.fixtures import ThreadPool
from tests.support.samples import river, table


@pytest.fixture
def hydromon(new_home, monkeypatch, capsys, tmp_path):
    """Call the command in this process; check its exit status and return what it printed."""
    monkeypatch.setenv("HYDROMON_HOME", str(new_home('[bulletin]\nlanguages = ["en"]')))
    monkeypatch.setenv("LOGNAME", "ana")
    monkeypatch.setattr(work_module, "ProcessPool", lambda _: ThreadPool())
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_bytes(table({"a": river()}))

    def call(line, *more, status=0):
        monkeypatch.setattr(sys, "argv", ["hydromon", *line.split(), *more])
        with pytest.raises(SystemExit) as ending:
            main()
        printed = capsys.readouterr()
        assert (ending.value.code or 0) == status, printed.err
        return printed

    return call
