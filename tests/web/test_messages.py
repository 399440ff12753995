from hydromon import days
from hydromon.pipeline.record.settle.month import FALSE_DAY, SUSPECT_DAY
from hydromon.quality.checking import TESTS
from hydromon.quality.daily import DAY_TESTS
from hydromon.reports.translation import translator
from hydromon.web.labels import Labels
from tests.support.reading import hidroweb, hidroweb_row, zipped
from tests.web.serving import text_of


def test_every_check_has_words_for_the_review_queue():
    label = Labels(translator("en"), None)
    of_days = [name for key, name in vars(days).items() if key.isupper() and isinstance(name, str)]
    names = [*TESTS, *DAY_TESTS, *of_days, FALSE_DAY, SUSPECT_DAY]
    assert [name for name in names if label.test(name) == name] == []


def test_a_hidroweb_zip_and_its_job_are_told_in_portuguese(empty):
    operator = empty.as_("operator")
    operator.get("/language?to=pt-BR")
    rows = [hidroweb_row(f"01/0{month}/2020", [5.0] * 31, figure=9) for month in (1, 3)]
    members = {
        "vazoes.csv": hidroweb(rows),
        "cotas.csv": hidroweb([], "Cota"),
        "sedimentos.csv": "EstacaoCodigo;NivelConsistencia;Data;ConcentracaoMatSuspensao\n",
    }
    preview = operator.finish(operator.submit("/upload", ("ana.zip", zipped(members))))
    for words in (
        "ana.zip/cotas.csv: não há valores (arquivo de cota do HidroWeb)",
        "este arquivo do HidroWeb contém amostras de sedimentos",
        "(em 2 linhas ao todo)",
        "ana.zip · arquivo de vazão do HidroWeb",
    ):
        assert words in text_of(preview)

    operator.finish(operator.submit(preview.url.path.replace("/tasks/", "/upload/") + "/confirm"))
    operator.finish(operator.submit("/jobs/run"))
    assert "ana.zip: entrega 1 (arquivo de vazão do HidroWeb)" in operator.read("/jobs")
    assert "precisa de pelo menos 24 meses com valores; a série tem 2" in operator.read("/jobs/2")
    operator.get("/language?to=en")
    assert "ana.zip: delivery 1 (HidroWeb flow file)" in operator.read("/jobs")
