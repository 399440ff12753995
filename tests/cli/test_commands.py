import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.samples import curve, dated, river, table


def rows(printed):
    return list(csv.DictReader(io.StringIO(printed.out)))


def test_help_does_not_load_the_numeric_stack():
    command = [sys.executable, "-X", "importtime", "-m", "hydromon", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "sqlalchemy", "matplotlib"}


def test_from_a_file_to_a_bulletin_and_an_audit(hydromon):
    assert "144 new" in hydromon("ingest flows.csv").out
    assert "2 forecast" in hydromon("hindcast --from 2011-01 --to 2011-02").err
    assert "1 unchanged" in hydromon("train --month 2011-02").err
    assert "1 done" in hydromon("forecast --month 2011-03").err
    assert "2011-12/bulletin-2011-12-r1-en.pdf" in hydromon("run").out
    assert "Nothing has changed" in hydromon("bulletin").err

    header = hydromon("export forecasts --station a").out.partition("\n")[0]
    assert header.startswith("station,variable,model,kind,origin,month,lead,mean,q2.5,q5,q10,")
    assert header.endswith("q90,q95,q97.5,days_seen")
    audit = rows(hydromon("audit --format csv --kind hindcast"))
    assert list(audit[0]) == ["station", "variable", "model", "lead", "metric", "value", "n"]
    assert {"rmse", "coverage90"} <= {row["metric"] for row in audit}
    assert json.loads(hydromon("audit --format json --by season").out)["kind"] == "hindcast"
    assert "too few pairs" in hydromon("audit").out
    assert hydromon("audit --format pdf").out.endswith("audit-hindcast-en.pdf\n")
    assert rows(hydromon("audit --format csv --kind issued")) == []
    assert hydromon("provenance a 2011-02").out.count("matches") == 4


def test_a_study_is_written(hydromon, tmp_path):
    (tmp_path / "short.csv").write_bytes(table({"a": river("2009-01")}))
    hydromon("ingest short.csv")
    assert [path[-8:] for path in hydromon("analyse a").out.split()] == ["-en.html", "w-en.pdf"]


def test_review_and_retraction(hydromon, tmp_path):
    (tmp_path / "slip.csv").write_bytes(table({"a": {"2005-06": 600.5}}))
    hydromon("ingest flows.csv slip.csv")
    assert "2005-06" in hydromon("review").out
    hydromon("review correct a 2005-06 --value 60,05 --why slip --who rui")
    hydromon("review reject a 2006-01 --to 2006-02 --why silt")
    hydromon("review accept a 2006-01 --why checked")
    record = {row["month"]: row for row in rows(hydromon("export observations"))}
    assert list(record["2005-06"].values()) == [
        *("a", "flow", "2005-06", "60.05", "observed", "good", "corrected by rui", "reported")
    ]
    assert record["2006-01"]["test"] == "accepted by ana"
    assert record["2006-02"]["test"] == "rejected by ana"
    assert "slip" in hydromon("station show a").out
    assert "1 revised" in hydromon("delivery retract 2 --why typo").out
    assert "by ana: typo" in hydromon("delivery list").out
    assert "by ana: typo" in hydromon("delivery list --limit 1").out
    assert "flows.csv" not in hydromon("delivery list --limit 1").out
    assert hydromon("delivery get 2").out.encode() == (tmp_path / "slip.csv").read_bytes()
    assert rows(hydromon("export observations --known-at 2020-01-01")) == []


def test_an_export_that_is_cut_short_ends_quietly(hydromon, tmp_path):
    (tmp_path / "long.csv").write_bytes(table({code: river("1800-01") for code in ("b", "c")}))
    hydromon("ingest long.csv")
    command = [sys.executable, "-m", "hydromon", "export", "observations"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as export:
        assert export.stdout.readline().startswith(b"station,")
        export.stdout.close()
        assert export.stderr.read() == b""


def test_one_bad_file_stops_no_other(hydromon, tmp_path):
    (tmp_path / "bad.csv").write_text("station,month,value\nb,2020-01,1\nb,2020-13,2\n")
    printed = hydromon("ingest bad.csv missing.csv flows.csv", status=1)
    assert "bad.csv, line 3" in printed.err
    assert "missing.csv: no such file" in printed.err
    assert {row["station"] for row in rows(hydromon("export observations"))} == {"a"}


def test_users_text_stays_text(hydromon, tmp_path):
    (tmp_path / "one.csv").write_text("month,value\n2020-01,1\n")
    hydromon("station add =1+1 --latitude -8.5 --name", "[bold]<script>\x1b[0m")
    hydromon("ingest one.csv --station =1+1")
    assert "[bold]<script> [0m" in hydromon("station list").out
    assert rows(hydromon("export observations"))[0]["station"] == "'=1+1"


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("run", 1, "there are no data"),
        ("run --month 2011-13", 2, "YYYY-MM"),
        ("export observations --station nowhere", 1, "no station 'nowhere'"),
        ("export observations --known-at yesterday", 2, "is not a time"),
        ("ingest flows.csv --variable snow", 2, "flow, rain"),
        ("ingest flows.csv --unit furlongs", 1, "furlongs"),
        ("audit --by colour", 1, "colour"),
        ("db restore missing.zip", 1, "missing.zip: No such file"),
    ],
)
def test_refusals_and_wrong_usage(hydromon, line, status, message):
    printed = hydromon(line, status=status)
    assert message in printed.err
    assert printed.out == ""


def test_the_demo_keeps_out_of_real_data(hydromon):
    hydromon("ingest flows.csv")
    assert "data of its own" in hydromon("demo", status=1).err


def test_days_are_exported_reviewed_and_read_again(hydromon, tmp_path):
    flows = [50 + day / 10 for day in range(30)]
    (tmp_path / "days.csv").write_bytes(dated([*flows[:9], 5090, *flows[10:]], station="b"))
    assert "`hydromon review days`" in hydromon("ingest days.csv").out
    assert re.search(r"b +flow +2021-04-10 +5090 +suspect", hydromon("review days").out)
    hydromon("review reject b 2021-04-10 --to 2021-04 --why slip", status=2)
    hydromon("review reject b 2021-04-31 --why slip", status=2)
    hydromon("review reject b 2021-04-01 --to 2021-04-02 --why cleaning")
    hydromon("review correct b 2021-04-10 --value 50,9 --why slip")
    assert "No flagged days" in hydromon("review days").err
    lines = hydromon("export days --station b").out.splitlines()
    assert [lines[0], lines[2], lines[10]] == [
        "station,variable,date,value,quality,test,source",
        "b,flow,2021-04-02,50.1,bad,rejected by ana,reported",
        "b,flow,2021-04-10,50.9,good,corrected by ana,reported",
    ]
    assert "read again: 1. Nothing was written" in hydromon("delivery reread").out


def test_rating_curves_are_listed_and_plotted(hydromon, tmp_path):
    (tmp_path / "curve.csv").write_bytes(curve())
    hydromon("ingest flows.csv")
    assert "no rating curve" in hydromon("rating plot a", status=1).err
    assert "Segments of rating curves: 1" in hydromon("ingest curve.csv").out
    assert re.search(
        r"2020-01-01 +2022-12-31 +100 +500 +10 \(H − 1\)\^2", hydromon("rating list 48000").out
    )
    html, pdf = map(Path, hydromon("rating plot 48000 --language pt-BR").out.splitlines())
    assert "jan/2020 – dez/2022" in html.read_text()
    assert pdf.read_bytes().startswith(b"%PDF")
