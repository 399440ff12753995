"""The part that each column of a long or wide table plays, going by its heading."""

import re
from collections.abc import Sequence
from functools import lru_cache

from hydromon.readers.cells.clocks import seconds_and_offset
from hydromon.readers.cells.grid import Cell, as_text
from hydromon.readers.cells.measures import measure_in
from hydromon.readers.cells.text import key, words
from hydromon.timed import NO_OFFSET

_PLACE = "(estacao|estacion|station|posto|site|gauge|gage|usina|reservatorio)"
CODE = (
    f"(cod|codigo|code|id|numero|num)((d[aoe]|dela)?{_PLACE})?(ana|ons)?"
    f"|{_PLACE}(codigo|code|cod|id|no|number)|uniqueid"
)
# The first role whose pattern fits a heading's key is its role.
_ROLES = {
    role: re.compile(pattern)
    for role, pattern in {
        "row": "id|index|indice|n|no|row|linha|unnamed[0-9]+",
        "code": f"{CODE}|[a-z]+station(number|id|code)",
        "station": f"{_PLACE}|local|secao|ponto(de(coleta|amostragem|monitoramento))?",
        "name": f"(nome|name|nombre)((d[aoe]|dela)?{_PLACE})?|{_PLACE}(nome|name)",
        "river": "rio|river",
        "date": "(data|date|fecha|dt)([ey]?hora|(and)?time)?(d[ae])?(medicao|leitura|referencia"
        "|coleta|ref|dado|obs|observacao|observacion|medicion|lectura)?(utc|local)?|ds|timestamp"
        "|period[o]?|mesano|anomes|yearmonth|monthyear|competencia|(mes(de)?)?referencia"
        "|dininstante",
        "year": "anos?|anio|years?|yr|yyyy",
        "month": "mes(es)?|months?|mesdia|monthday",
        "day": "dias?mes(es)?|daymonth|dia|day",
        "time": "(hora|horario|hour|hr|hhmm|time)(d[ae])?(medicao|leitura|coleta)?(utc|gmt|local)?",
        "minute": "minutos?|minutes?",
        "variable": "(id|cod|codigo|nome|nombre)?(d[aoe])?(variable|variavel|param(etro|eter)?"
        "|grandeza|elemento?|characteristic)(id|cd|code|name)?",
        "statistic": "(statistic|estatistica|estadistic[ao])(id|cd|code)?|statcd",
        "unit": "units?(ofmeasure)?|unidade?(de)?(medida)?|unid|und",
        "level": "(nivel(de)?)?consistencia",
        "origin": "origin",
        "quality": "quality",
        "lead": "lead",
        "source": "source",
        "test": "test",
    }.items()
}
_FORMAT_HINT = re.compile(r" ?[(\[][dmayhs:/.\- ]{5,}[)\]]$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(sub)?tota(l|is)|soma|sum|medias?|med|mean|average|avg|mediana|median|mlt|anual|annual"
    r"|(min|max)(im[ao]s?|um|imum)?|desvio|desv|dp|std|stdev|sd|cv|count|contagem|variancia"
)
_ZONE = re.compile(r"(?<![a-z])(?:utc|gmt)(?: ?[-+−]\d\d?(?::?\d\d)?)?(?![a-z])", re.IGNORECASE)
_FLAG = re.compile(
    "status|flags?|qual(idade|ity|ifiers?|ificador)?|calidad|qc|qa|situacao|bandera|grade|sym(bol)?"
    "|approval|validacao|[a-z]{4,}(status|flag|quality|qualidade)"
)
_REMARKS = re.compile(
    "obs|observa(cao|coes|cion|ciones|tions?)|notes?|notas?|comments?|comentarios?|remarks?"
)
_COUNTER = re.compile(r"acc?um|cumul|\bcum\b|\bacc\b|counter|contador|totaliz|running")


def roles_in(cells: Sequence[Cell]) -> dict[int, str]:
    """The role of each column that has one; the others may hold values."""
    found = ((at, _role(cell)) for at, cell in enumerate(cells) if isinstance(cell, str))
    return {column: role for column, role in found if role}


@lru_cache(maxsize=4096)
def _role(heading: str) -> str | None:
    if not any(map(str.isalpha, heading)):
        return None
    name = key(_ZONE.sub("", _FORMAT_HINT.sub("", heading)))
    return next((role for role, spelt in _ROLES.items() if spelt.fullmatch(name)), None)


def columns_by_role(cells: Sequence[Cell]) -> dict[str, int]:
    """The first column of each role."""
    return {role: column for column, role in reversed(roles_in(cells).items())}


def is_summary(cell: Cell) -> bool:
    """Whether a cell labels a row or column of totals, means or extremes."""
    return any(_SUMMARY.fullmatch(word) for word in words(as_text(cell))[:1])


def is_for_values(heading: str) -> bool:
    return key(heading).startswith(("val", "dato")) and not measure_in(heading).rest


def is_flag(heading: str) -> bool:
    return any(map(_FLAG.fullmatch, words(heading)))


def is_for_remarks(heading: str) -> bool:
    return any(map(_REMARKS.fullmatch, words(heading)[:1]))


def offset_in(heading: str) -> int:
    """The minutes east of UTC that `Hora UTC` or `Date Time, GMT-03:00` states."""
    zone = _ZONE.search(heading)
    parts = seconds_and_offset(f"00:00 {zone[0]}") if zone else None
    return parts[1] if parts else NO_OFFSET


def suggests_a_counter(heading: str) -> bool:
    return _COUNTER.search(" ".join(words(heading))) is not None
