"""The steps' refusals, which are worded for a terminal and in English, as a page should say them.

A message that is not listed here is shown as it came, less its references to the command line.
"""

import re

from hydromon.reports.templating import sentence_case
from hydromon.reports.translation import N_, Translator
from hydromon.web.labels import FIELDS

_TRANSLATED = (
    N_("the name or the password is wrong"),
    N_("too many wrong passwords: try again in %(minutes)s minutes"),
    N_("a password needs %(least)s to %(most)s characters"),
    N_("the two new passwords differ"),
    N_("a user's name is up to 64 letters, digits and . _ - + @, with no spaces"),
    N_("user %(name)s exists"),
    N_("there is no user %(name)s"),
    N_("there is no token %(number)s in force"),
    N_("only another admin can change your role or disable you"),
    N_("there is nothing at this address"),
    N_("this page has expired: the job history shows what was done"),
    N_("you have several jobs running: wait for one to end"),
    N_("choose a file to send"),
    N_("the file is over the limit of %(most)s MB (the setting ingest.max_file_mb)"),
    N_("%(file)s: nothing was stored. Mend these rows:"),
    N_("%(file)s: nothing was stored. Mend these rows, or leave them out with %(option)s:"),
    N_("%(place)s: the table does not say its station; give %(option)s"),
    N_("there is no station %(code)s"),
    N_("station %(code)s exists"),
    N_("the station code is empty"),
    N_("station %(code)s has no %(variable)s yet"),
    N_("station %(code)s has %(variables)s: choose one with %(option)s"),
    N_("%(code)s has no observed %(variable)s in %(month)s"),
    N_("%(field)s must be a number, such as 1234.5, not %(typed)s"),
    N_("%(field)s must lie between %(low)s and %(high)s, not %(typed)s"),
    N_("%(field)s is longer than %(most)s characters"),
    N_("the low threshold, %(low)s, must be under the high one, %(high)s"),
    N_("%(typed)s cannot be a month's %(variable)s, which lies between %(low)s and %(high)s"),
    N_("%(typed)s is not a month: write it as YYYY-MM, such as 2011-12"),
    N_("%(month)s is in the future: name the last month of data"),
    N_("the first month is after the last"),
    N_("there are no data up to %(month)s"),
    N_("say why: the reason is kept with the change"),
    N_("there is no delivery %(number)s"),
    N_("delivery %(number)s is already retracted"),
)
_PATTERNS = {
    re.compile(re.sub(r"%\\\((\w+)\\\)s", r"(?P<\1>.+?)", re.escape(message))): message
    for message in _TRANSLATED
}
_COMMAND_HINT = re.compile(r": [\w ]*`hydromon [^`]*`[\w ]*$")
_OPTION = re.compile(r"(?<!\S)--([a-z]+(?:-[a-z]+)*)")
_LONGEST_LINE = 500


def explain(t: Translator, reason: str) -> list[str]:
    """The lines of a message: the first says what was refused, and any others list the causes."""
    return [_reworded(t, line.strip()[:_LONGEST_LINE]) for line in reason.splitlines()]


def _reworded(t: Translator, line: str) -> str:
    line = _OPTION.sub(lambda option: _field_for(t, option), _COMMAND_HINT.sub("", line))
    for pattern, message in _PATTERNS.items():
        if match := pattern.fullmatch(line):
            values = match.groupdict()
            if "variable" in values:
                values["variable"] = t.variable(values["variable"])
            if values.get("field") in FIELDS:
                values["field"] = t.gettext(FIELDS[values["field"]])
            # A message may open with a file's name or a station's code, which keep their case.
            said = sentence_case(t.lookup(None, message)) % values
            return said if said.endswith(":") else f"{said}."
    return t.lookup(None, line)


def _field_for(t: Translator, option: re.Match[str]) -> str:
    name = option[1].replace("-", "_")
    return f"“{t.gettext(FIELDS[name])}”" if name in FIELDS else option[0]
