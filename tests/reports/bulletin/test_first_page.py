import io

from pypdf import PdfReader

from hydromon.commentary import Commentary
from hydromon.reports.bulletin.render import render_bulletin
from hydromon.station import Station
from hydromon.stats.series import LEVELS


def network(make):
    """Dry on the Doce, wet on the Jucu, where one station has no position."""
    for number, (basin, low) in enumerate([("Doce", 100), ("Doce", 100), ("Jucu", 330)] * 2):
        place = {"latitude": -19 - number / 3, "longitude": -41} if number < 5 else {}
        yield make.entry(
            station=Station(str(number), f"Ponte {number}", basin=basin, **place),
            record=make.record(latest=low + 20),
            seasons={3: low + 70 * LEVELS},
        )


def test_it_has_the_commentary_the_basins_and_both_maps_and_says_who_is_left_out(make):
    commentary = Commentary({"en": "The rains came late."}, "Ana")
    files = render_bulletin(make.bulletin(*network(make), commentary=commentary), ["en"])["en"]
    pages = [" ".join(e.extract_text().split()) for e in PdfReader(io.BytesIO(files["pdf"])).pages]
    for words in (
        "The rains came late.",
        "Flow · December 2021",
        "Flow · odds for Jan–Mar 2022",
        "for want of a position: Ponte 5.",
        "Doce (4) much below 48% likely below",
        "Jucu (2) above 140% likely above",
        "Above normal is more likely than not at Ponte 2 and Ponte 5.",
        "the odds lean below normal at 4, above at 2, and neither way at 0",
    ):
        assert words.replace(" ", "") in pages[0].replace(" ", "")
    assert sum("Track record" in page and "Chances" in page for page in pages) == 6
    assert min(map(len, pages)) > 400
    assert pages[-1].endswith(f"{len(pages)} / {len(pages)}")
