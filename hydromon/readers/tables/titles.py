"""What the lines above a table say of it: `FURNAS (6)`, `Estação: 123`, `Chuva (mm)`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from hydromon.readers.cells.codes import agreed_station, code_in, name_in
from hydromon.readers.cells.dates import YEARS
from hydromon.readers.cells.measures import Measure, measure_in, variables_in
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import BadCellError, InputFile
from hydromon.readers.tables.asides import is_other_quantity
from hydromon.station import Station

_NAME_AND_CODE = re.compile(r"(?P<name>.*?) ?\( ?(?P<code>[0-9]+) ?\)")
_CODE_AND_NAME = re.compile(r"(?P<code>[0-9]{5,15})(?: ?[-–] ?(?P<name>\D.*))?")
_LABELLED = re.compile(
    r"[#/ ]*(?:c[oó]d(?:igo|\.)?(?: d[ao])? ?)?"
    r"(?:esta[cç][aã]o|estaci[oó]n|station|posto|c[oó]digo|code)"
    r"(?: code| id)?[ :=]+(?P<code>[\w.-]*[0-9][\w.-]*)(?: [-–] (?P<name>.*))?",
    re.IGNORECASE,
)
_AMOUNT = re.compile(r"[ :=]-?[0-9][0-9.,]*(?: ?(?:[cm]?m|ft|\S{1,3}/s))?$")
_ENDS_IN_YEAR = re.compile(r"\( ?(?:19|20)[0-9]{2} ?\)$")
_OTHER_QUANTITY = re.compile("(temperatur[ae]s?|evapo(transpi)?ra(cao|tion))(o?c)?")
_YEAR = re.compile(
    r"(?P<label>\b(?:a[nñ]o|year)(?: de)?[ :=_]*)?(?<![0-9])(?<![0-9][-/.,])"
    r"(?P<year>1[89][0-9]{2}|2[01][0-9]{2})(?![0-9]|[-/.,][0-9]| ?k?m\b| ?km)",
    re.IGNORECASE,
)
_MEANS = {"media", "medias", "medio", "medios", "mean", "average", "total", "totais"}
_UNSAID = Measure()


@dataclass(frozen=True)
class Title:
    code: str | None = None
    name: str | None = None
    measure: Measure = _UNSAID
    several_variables: bool = False
    other: str = ""
    """A line that names some other quantity."""

    def station(self, file: InputFile, line: int) -> str:
        """The station that the title or the options give, with its name kept if there is one."""
        code = agreed_station(file, self.code, line)
        if self.name:
            file.parsed.stations.setdefault(code, Station(code, name=self.name))
        return code


def station_in(text: str) -> tuple[str | None, str | None]:
    """The code and the name in a title or heading, where it has a code."""
    for pattern in (_NAME_AND_CODE, _CODE_AND_NAME, _LABELLED):
        found = pattern.fullmatch(text[:300])
        if not found:
            continue
        name = name_in(found["name"] or "")
        if name and measure_in(name).variable:
            if found["code"].isdigit() and int(found["code"]) in YEARS:
                continue
            name = None
        try:
            return code_in(found["code"]), name
        except BadCellError:
            continue
    return None, None


def title_of(file: InputFile, lines: Sequence[str]) -> Title:
    """Read the lines above a table; the nearer a line, the more it counts."""
    title = Title()
    for line in lines:
        code, name = station_in(line)
        # `Relatório anual (2020)` names no station.
        if code and not _ENDS_IN_YEAR.search(line):
            title = replace(title, code=code, name=name)
        if _states_an_amount(line):
            continue
        said = measure_in(line)
        if not said.variable and _names_another_quantity(line):
            title = replace(title, other=line)
        if len(variables_in(line)) > 1:
            title = replace(title, several_variables=True)
        # A word in a title may be part of a name, so with no unit it yields to the option.
        elif _is_about_the_values(said) and (said.unit or not file.options.variable):
            title = replace(title, measure=said._replace(rest="").over(title.measure))
    return title


def _names_another_quantity(line: str) -> bool:
    """With a figure, as in `Latitude: 20°S`, it is a fact about the station."""
    return not any(map(str.isdigit, without_year(line))) and is_other_quantity(line)


def year_in(lines: Sequence[str]) -> int | None:
    """The year of a table: one that is called so or stands alone, else the only one named."""
    years = set()
    for line in reversed(lines):
        found = [
            each
            for each in _YEAR.finditer(line[:300])
            if each["year"] != station_in(line)[0] or _ENDS_IN_YEAR.search(line)
        ]
        if len(found) == 1 and (found[0]["label"] or found[0][0] == line):
            return int(found[0]["year"])
        years |= {int(each["year"]) for each in found}
    return years.pop() if len(years) == 1 else None


def without_year(line: str) -> str:
    return _YEAR.sub("", line[:300]).replace("()", "").strip(" -–,:/")


def is_about_something_else(line: str) -> bool:
    """`Vazões máximas` or `Temperatura (°C)`: a title of values that are no month's own."""
    said = measure_in(line)
    if _OTHER_QUANTITY.fullmatch(key(said.rest)):
        return True
    # `Cota máxima: 450 m` is a fact about the station.
    if said.variable and ":" not in line and not _MEANS & set(words(line)):
        return re.match(
            r"(max|min)im([ao]s?|um)\b", " ".join(words(said.rest))
        ) is not None and not _states_an_amount(line)
    # A bare `Máxima` is as likely the label of an empty row of totals.
    pattern = "(max|min)im([ao]s?|um)" if said.variable else "(max|min)im[ao]s"
    return re.fullmatch(pattern, key(said.rest)) is not None


def _states_an_amount(line: str) -> bool:
    """As `Cota do zero: 450 m` does, which says nothing of the table. A year or code is none."""
    found = _AMOUNT.search(line[:300])
    return found is not None and not re.fullmatch("[0-9]{4,}", found[0].strip(" :="))


def _is_about_the_values(said: Measure) -> bool:
    """`Altitude (m)` is not: a length counts only beside a variable, or as the stated unit."""
    if said.variable or said.unit not in ("m", "cm", "ft", "in", "%"):
        return True
    return key(said.rest) in ("", "unit", "units", "unidade", "dados")
