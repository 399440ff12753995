import pickle

import pytest

from hydromon.reports.overrides import OverrideError
from hydromon.reports.templating import render
from hydromon.stats.classes import CLASSES


def test_values_are_escaped_in_pages_and_messages_but_not_in_plain_text(tmp_path):
    for name in ("page.html", "mail.txt"):
        (tmp_path / name).write_text('{{ x }} {{ _("River: %(river)s", river=x) }}')
    assert render("page.html", "pt-BR", tmp_path, x="<b>") == "&lt;b&gt; Rio: &lt;b&gt;"
    assert render("mail.txt", "pt-BR", tmp_path, x="<b>") == "<b> Rio: <b>"


def test_an_override_wins_from_when_it_is_saved_until_it_is_removed(tmp_path):
    shipped = render("classes.css", "en", tmp_path)
    (tmp_path / "classes.css").write_text('{% include "shipped/classes.css" %}ours')
    assert render("classes.css", "en", tmp_path) == f"{shipped}ours"
    (tmp_path / "classes.css").unlink()
    assert render("classes.css", "en", tmp_path) == shipped


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("{% if %}", "Expected an expression"),
        ("{{ nothing }}", "'nothing' is undefined"),
        ("{{ 1 / 0 }}", "division by zero"),
        ("{{ t.number('x') }}", "must be real number"),
        ('{% include "gone.html" %}', "there is no template 'gone.html'"),
        ('{% include "page.html" %}', "it includes itself"),
    ],
)
def test_a_broken_override_is_named_with_its_line(tmp_path, fault, cause):
    (tmp_path / "page.html").write_text(f"fine\n{fault}")
    with pytest.raises(OverrideError, match=f"page.html, line 2: {cause}") as raised:
        render("page.html", "en", tmp_path)
    assert str(pickle.loads(pickle.dumps(OverrideError(*raised.value.args)))) == str(raised.value)


def test_classes_have_the_colours_of_hydrosos():
    stylesheet = render("classes.css", "en")
    colours = ("#CD233F", "#FFA885", "#E7E2BC", "#8ECEEE", "#2C7DCD")
    for name, colour in zip(CLASSES, colours, strict=True):
        assert f".{name} {{ background: {colour};" in stylesheet
