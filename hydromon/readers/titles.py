"""What the lines above a table say of it: `FURNAS (6)`, `Estação: 123`, `Chuva (mm)`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hydromon.readers.codes import agreed_station, code_in, name_in
from hydromon.readers.dates import YEARS
from hydromon.readers.measures import Measure, measure_in
from hydromon.readers.results import StationFacts
from hydromon.readers.source import BadCellError, Source

_NAME_AND_CODE = re.compile(r"(?P<name>.*?) ?\( ?(?P<code>[0-9]+) ?\)")
_CODE_AND_NAME = re.compile(r"(?P<code>[0-9]{5,15})(?: ?[-–] ?(?P<name>\D.*))?")
_LABELLED = re.compile(
    r"[#/ ]*(?:c[oó]d(?:igo|\.)?(?: d[ao])? ?)?(?:esta[cç][aã]o|station|posto|c[oó]digo|code)"
    r"(?: code| id)?[ :=]+(?P<code>[\w.-]*[0-9][\w.-]*)(?: [-–] (?P<name>.*))?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Title:
    code: str | None = None
    name: str | None = None
    measure: Measure = Measure()  # noqa: RUF009

    def station(self, source: Source, line: int) -> str:
        """The station that the title or the options give, with its name kept if there is one."""
        code = agreed_station(source, self.code, line)
        if self.name:
            source.parsed.stations.setdefault(code, StationFacts(name=self.name))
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


def title_of(source: Source, lines: Sequence[str]) -> Title:
    """Read the lines above a table; the nearer a line, the more it counts."""
    code = name = None
    measure = Measure()
    for line in lines:
        found = station_in(line)
        code, name = found if found[0] else (code, name)
        said = measure_in(line)
        # A word in a title may be part of a name, so alone it yields to the option.
        if said.unit is None and source.options.variable:
            continue
        # So may a unit: `Altitude (m)` is about the station, not its values.
        if said.variable or not said.rest or said.rest.casefold() in ("unit", "units", "unidade"):
            measure = said._replace(rest="").over(measure)
    return Title(code, name, measure)
