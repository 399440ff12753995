from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib

from hydromon.reports.charts import chart
from hydromon.reports.translation import translator

NAME = r"<script> $\frac$ 川"


def draw(figure):
    linear, logarithmic = figure.subplots(1, 2)
    linear.plot([0, 0.5], [0, 3000], "o-")
    linear.set_title(NAME)
    logarithmic.semilogy([0, 1], [0.1, 5000])


def drawn(language):
    return chart(draw, translator(language), label=f'"{NAME}"')


def test_names_stay_text_and_numbers_follow_the_language():
    svg = ElementTree.fromstring(drawn("pt-BR"))
    texts = {element.text for element in svg.iterfind(".//{*}text")}
    assert {NAME, "0,2", "2.000", "0,1", "1.000"} <= texts
    assert svg.get("aria-label") == f'"{NAME}"'
    assert svg.find(".//{*}style") is None


def test_threads_and_the_hosts_settings_change_nothing():
    languages = ["en", "pt-BR"] * 2
    alone = [drawn(language) for language in languages[:2]]
    with matplotlib.rc_context({"lines.linestyle": ":"}), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(drawn, languages)) == alone * 2
        assert matplotlib.rcParams["lines.linestyle"] == ":"
