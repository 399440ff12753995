import csv
import io
from pathlib import Path

from tests.support.catchments import flow
from tests.support.samples import dated


def test_the_options_set_the_cut_off(hydromon, monkeypatch):
    def made():
        rows = csv.DictReader(io.StringIO(hydromon("export forecasts").out))
        firsts = (row for row in rows if (row["model"], row["lead"]) == ("periodic", "1"))
        return [(row["origin"], row["days_seen"]) for row in firsts]

    monkeypatch.setenv("HYDROMON_FORECAST__MODEL", "periodic")
    Path("days.csv").write_bytes(dated(flow()["2005-01-01":"2012-01-20"].tolist(), "2005-01-01"))
    hydromon("ingest days.csv")
    hydromon("hindcast --from 2011-11 --to 2011-11 --day 5")
    assert "Published revision 1" in hydromon("run --through 2012-01-09").err
    assert "Nothing has changed" in hydromon("run").err
    assert "Nothing has changed" in hydromon("bulletin").err
    hydromon("forecast --through 2012-01-25")
    assert "Published revision 2" in hydromon("run --month 2011-12").err
    assert made() == [("2011-11", "5"), ("2011-12", "9"), ("2011-12", "20"), ("2011-12", "0")]
    shown = " ".join(hydromon("provenance a 2011-12").out.split())
    assert "cut-off 2012-01-25 days seen of first month 20" in shown

    assert "is not a day" in hydromon("run --through 2012-02-30", status=2).err
    assert "leave out --month" in hydromon("run --month 2011-10 --through 2012-01-09", status=1).err
    hydromon("hindcast --from 2011-11 --to 2011-11 --day 31", status=2)
