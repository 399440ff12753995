from datetime import date

import pytest

from hydromon.errors import InputError, NotFoundError
from hydromon.pipeline.intake.levels import remove_level, set_level
from hydromon.pipeline.intake.review import decide
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.record.indicators import indicator_rows
from hydromon.pipeline.selection import select_series
from tests.support.catchments import deliver_days, flow
from tests.support.unattended import quick

MONTH = date(2011, 12, 1)


def indicators(work):
    rows = indicator_rows(work.installation, select_series(work.installation), MONTH)
    return {(name, label): value for _, _, _, name, value, _, label in rows}


def test_they_count_the_days_and_read_nothing_after_their_month(new_work):
    found, pages, days = [], [], flow()
    usual = float(days["2011-12"].median())
    for later in (1, 0.2):
        work = new_work(quick())
        deliver_days(work, "a", days.where(days.index < "2012-01-01", days * later))
        set_level(work, "a", None, "Atenção", "high", str(usual))
        found.append(indicators(work))
        files = run_month(work, MONTH).publication.files
        pages.append(next(each for each in files if each.suffix == ".html").read_text())
    assert found[0] == found[1]
    assert pages[0] == pages[1]
    assert "Days up to 31 December 2011" in pages[0]
    assert "It reached the level Atenção" in pages[0]
    known = days[:"2011-12"]
    assert found[0]["q90", ""] == pytest.approx(known.quantile(0.1), rel=0.005)
    assert found[0]["days_below_q90_12m", ""] == (known["2011"] < found[0]["q90", ""]).sum()
    assert found[0]["days_at_level", "Atenção"] == 16
    assert found[0]["level_reached", "Atenção"] == usual


def test_a_doubted_day_reaches_no_level_until_it_is_accepted(work):
    days = flow()[:"2011-12"].copy()
    days["2011-12-10"] *= 100
    deliver_days(work, "a", days)
    set_level(work, "a", None, "Flood", "high", "2000")
    assert ("level_reached", "Flood") not in indicators(work)
    decide(work, "accepted", "a", None, [date(2011, 12, 10)], "a dam broke", on_days=True)
    decide(work, "accepted", "a", None, [MONTH], "a dam broke")
    assert indicators(work)["level_reached", "Flood"] == 2000


def test_a_level_is_replaced_by_name_and_low_ones_lie_under_high_ones(work):
    deliver_days(work, "a", flow()["2011"])
    set_level(work, "a", None, "alerta", "high", "100")
    set_level(work, "a", None, "Alerta", "high", "120,5")
    assert {key: v for key, v in indicators(work).items() if key[0] == "level_high"} == {
        ("level_high", "Alerta"): 120.5
    }
    with pytest.raises(InputError, match="must lie under the high ones: see 'Alerta'"):
        set_level(work, "a", None, "Estiagem", "low", "130")
    remove_level(work, "a", None, "ALERTA")
    with pytest.raises(NotFoundError, match="has no level 'Alerta'"):
        remove_level(work, "a", None, "Alerta")
