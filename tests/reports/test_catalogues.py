"""The Portuguese catalogues against every message in the package and its templates."""

from collections import defaultdict
from pathlib import Path

import pytest
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file

import hydromon
from hydromon.reports.catalogues import forms, placeholders, read_messages
from hydromon.reports.templating import EXTENSIONS
from hydromon.resources import shipped

JINJA_OPTIONS = {
    "extensions": ",".join(EXTENSIONS),
    "newstyle_gettext": "true",
    "trimmed": "true",
    "silent": "false",
}


@pytest.fixture(scope="module")
def used():
    """Each message's context and English forms, and a place where it is used."""
    sources = [("python", path) for path in Path(hydromon.__file__).parent.rglob("*.py")]
    for suffix in ("html", "svg", "txt"):
        templates = shipped("templates").rglob(f"*.{suffix}")
        sources += [("jinja2.ext:babel_extract", path) for path in templates]
    return {
        (context, forms(message)): f"{path.parent.name}/{path.name}:{line}"
        for method, path in sources
        for line, message, _, context in extract_from_file(
            method, path, DEFAULT_KEYWORDS, options=JINJA_OPTIONS
        )
    }


@pytest.fixture(scope="module")
def entries():
    return [
        (path.name, (message.context, forms(message.id)), forms(message.string))
        for path in sorted((shipped("templates") / "locales" / "pt_BR").glob("*.po"))
        for message in read_messages(path)
        if not message.fuzzy
    ]


def test_every_message_has_a_translation(used, entries):
    translated = {key for _, key, portuguese in entries if all(portuguese)}
    missing = [f"{place}: {key}" for key, place in used.items() if key not in translated]
    assert not missing, "\n".join(missing)


def test_every_translation_is_used(used, entries):
    unused = [f"{file}: {key}" for file, key, _ in entries if key not in used]
    assert not unused, "\n".join(unused)


def test_placeholders_match_and_per_cent_signs_are_doubled(entries):
    wrong = [
        f"{file}: {english!r}"
        for file, (_, source), translated in entries
        for english, portuguese in zip(source, translated, strict=True)
        if placeholders(english) != placeholders(portuguese) or "%" in placeholders(english)
    ]
    assert not wrong, "\n".join(wrong)


def test_files_that_share_a_message_agree_on_it(entries):
    versions = defaultdict(dict)
    for file, (context, english), portuguese in entries:
        versions[context, english[0]][portuguese] = file
    clashes = [f"{key}: {found}" for key, found in versions.items() if len(found) > 1]
    assert not clashes, "Agree on one, or give one a context with pgettext:\n" + "\n".join(clashes)
