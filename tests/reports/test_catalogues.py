"""The Portuguese catalogues against every message in the package and its templates."""

import ast
import re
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


def has_words(text):
    """Punctuation, placeholders and options are the same in every language."""
    return re.search("[A-Za-z]", re.sub(r"%\(\w+\)s|--[\w-]+", "", text)) is not None


@pytest.fixture(scope="module")
def calls():
    """Each `Message(...)` in the package, with its place. mypy sees that every error has one."""
    package = Path(hydromon.__file__).parent
    return [
        (f"{path.parent.name}/{path.name}:{node.lineno}", node)
        for path in package.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Message"
    ]


@pytest.fixture(scope="module")
def used(calls):
    """Each message's context and English forms, and a place where it is used."""
    sources = [("python", path) for path in Path(hydromon.__file__).parent.rglob("*.py")]
    for suffix in ("html", "svg", "txt"):
        templates = shipped("templates").rglob(f"*.{suffix}")
        sources += [("jinja2.ext:babel_extract", path) for path in templates]
    in_documents = {
        (context, forms(message)): f"{path.parent.name}/{path.name}:{line}"
        for method, path in sources
        for line, message, _, context in extract_from_file(
            method, path, DEFAULT_KEYWORDS, options=JINJA_OPTIONS
        )
    }
    return in_documents | {
        (None, (call.args[0].value,)): place
        for place, call in calls
        if isinstance(call.args[0], ast.Constant) and has_words(call.args[0].value)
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


def test_no_message_is_built_from_text_that_cannot_be_looked_up(calls):
    built = [place for place, call in calls if not isinstance(call.args[0], ast.Constant)]
    assert [place for place in built if not place.startswith("hydromon/messages.py")] == []


def test_a_message_that_is_given_values_is_given_those_that_it_names(calls):
    wrong = [
        place
        for place, call in calls
        if isinstance(call.args[0], ast.Constant)
        and (given := {each.arg for each in call.keywords})
        and None not in given
        and given != placeholders(call.args[0].value)
    ]
    assert wrong == []


def test_translations_name_the_same_options_and_commands(entries):
    named = re.compile(r"--[a-z-]+|`hydromon [^`]*`").findall
    wrong = [key for _, key, portuguese in entries if named(key[1][0]) != named(portuguese[0])]
    assert wrong == []
