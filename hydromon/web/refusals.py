"""The steps' messages, which are worded for a terminal, as a page should say them."""

import re
from functools import partial

from hydromon.messages import Message
from hydromon.reports.templating import sentence_case
from hydromon.reports.translation import Translator
from hydromon.web.labels import FIELDS

_COMMAND_HINT = re.compile(r": [\w ]*`hydromon [^`]*`[\w ]*$")
# An option, or its choices as in "--decimal comma or --decimal point".
_OPTION = re.compile(r"(?<!\S)--([a-z]+(?:-[a-z]+)*)(?: \w+ \w+ --\1 \w+)?")
_LONGEST_LINE = 500


def refusal_lines(t: Translator, message: Message) -> list[str]:
    """The first says what was refused, and any others list the causes."""
    first, *causes = (line.strip()[:_LONGEST_LINE] for line in reworded(t, message).splitlines())
    # A message may open with a file's name or a station's code, which keep their case.
    first = first if t.lookup(None, message.text).startswith("%") else sentence_case(first)
    return [first if first.endswith((":", ".", "?")) else f"{first}.", *causes]


def reworded(t: Translator, message: Message) -> str:
    """With a form's fields in place of options, and no hint at a command."""
    if (field := str(message.values.get("field"))) in FIELDS:
        message = message.filled(field=t.gettext(FIELDS[field]))
    field_for = partial(_field_for, t)
    return t.say(message, lambda text: _OPTION.sub(field_for, _COMMAND_HINT.sub("", text)))


def _field_for(t: Translator, option: re.Match[str]) -> str:
    name = option[1].replace("-", "_")
    return f"“{t.gettext(FIELDS[name])}”" if name in FIELDS else option[0]
