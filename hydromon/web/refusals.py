"""The steps' messages, which are worded for a terminal and in English, as a page should say them.

One that has no translation is shown as it came, less its references to the command line.
"""

import re

from hydromon.reports.templating import sentence_case
from hydromon.reports.translation import Translator
from hydromon.web.labels import FIELDS
from hydromon.web.messages import CAUSES, REFUSALS


def _pattern(message: str) -> str:
    return re.sub(r"%\\\((\w+)\\\)s", r"(?P<\1>.+?)", re.escape(message))


_PLACE = r"(?P<file>.+?)(?:, line (?P<line>\d+))?: "
_REFUSALS = {message: re.compile(_pattern(message)) for message in REFUSALS}
_CAUSES = {message: re.compile(_PLACE + _pattern(message)) for message in CAUSES}
_COMMAND_HINT = re.compile(r": [\w ]*`hydromon [^`]*`[\w ]*$")
# An option, or its choices as in "--decimal comma or --decimal point".
_OPTION = re.compile(r"(?<!\S)--([a-z]+(?:-[a-z]+)*)(?: \w+ or --\1 \w+)?")
_LONGEST_LINE = 500


def explain(t: Translator, message: str) -> list[str]:
    """Its lines: the first says what was refused, and any others list the causes."""
    return [reworded(t, line) for line in message.splitlines()]


def reworded(t: Translator, line: str) -> str:
    line = _COMMAND_HINT.sub("", line.strip()[:_LONGEST_LINE])
    line = _OPTION.sub(lambda option: _field_for(t, option), line)
    for message, pattern in _CAUSES.items():
        if match := pattern.fullmatch(line):
            values = _values(t, match)
            place = (
                t.gettext("%(file)s, line %(line)s", **values) if match["line"] else match["file"]
            )
            return f"{place}: {t.gettext(message, **values)}"
    for message, pattern in _REFUSALS.items():
        if match := pattern.fullmatch(line):
            # A message may open with a file's name or a station's code, which keep their case.
            said = sentence_case(t.lookup(None, message)) % _values(t, match)
            return said if said.endswith(":") else f"{said}."
    return t.lookup(None, line)


def _values(t: Translator, match: re.Match[str]) -> dict[str, str]:
    values = match.groupdict()
    if "variable" in values:
        values["variable"] = t.variable(values["variable"])
    if values.get("field") in FIELDS:
        values["field"] = t.gettext(FIELDS[values["field"]])
    return values


def _field_for(t: Translator, option: re.Match[str]) -> str:
    name = option[1].replace("-", "_")
    return f"“{t.gettext(FIELDS[name])}”" if name in FIELDS else option[0]
