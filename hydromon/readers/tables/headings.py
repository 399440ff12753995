"""The part that each column of a long or wide table plays, going by its heading."""

import re
from collections.abc import Sequence

from hydromon.readers.cells.grid import Cell, as_text
from hydromon.readers.cells.text import key, words

_PLACE = "(estacao|estacion|station|posto|site|gauge|gage|usina|reservatorio)"
CODE = (
    f"(cod|codigo|code|id|numero|num)((d[aoe])?{_PLACE})?(ana|ons)?"
    f"|{_PLACE}(codigo|code|cod|id|no|number)|uniqueid"
)
# The first role whose pattern fits a heading's key is its role.
_ROLES = {
    role: re.compile(pattern)
    for role, pattern in {
        "row": "id|index|indice|n|no|row|linha|unnamed[0-9]+",
        "code": CODE,
        "station": f"{_PLACE}|local|secao|ponto(de(coleta|amostragem|monitoramento))?",
        "name": f"(nome|name)((d[aoe])?{_PLACE})?|{_PLACE}(nome|name)",
        "river": "rio|river",
        "date": "(data|date|fecha|dt)(e?hora|time)?(d[ae])?(medicao|leitura|referencia|coleta|ref"
        "|dado|obs)?(utc)?|ds|timestamp|period[o]?|mesano|anomes|yearmonth|monthyear|competencia"
        "|(mes(de)?)?referencia|dininstante",
        "year": "anos?|years?|yr",
        "month": "mes(es)?|months?",
        "day": "dia|day",
        "time": "(hora|horario|hour|time)(d[ae])?(medicao|leitura|coleta)?(utc|gmt|local)?",
        "variable": "variable|variavel|parametro|parameter|grandeza",
        "unit": "units?|unidade(demedida)?|unid|und",
        "level": "(nivel(de)?)?consistencia",
        "origin": "origin",
        "quality": "quality",
        "lead": "lead",
    }.items()
}
_FORMAT_HINT = re.compile(r" ?[(\[][dmay/.\- ]{6,}[)\]]$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(sub)?tota(l|is)|soma|sum|medias?|med|mean|average|avg|mediana|median|mlt|anual|annual"
    r"|(min|max)(im[ao]s?|um|imum)?|desvio|desv|dp|std|stdev|sd|cv|count|contagem|variancia"
)
# Columns that travel beside the values, and are neither a station nor a variable
_ASIDE = re.compile(
    r"(min|max)(im[ao]s?|imum)?|status|flags?|qualidade|qc|test|obs|observac(ao|oes)|notes?|notas?"
    r"|comments?|comentarios?|remarks?|lat|latitude|lon|long|longitude|altitude|area|temp"
    r"|temperatur[ae]|ph|umidade|humidity|evaporacao|vento|volume|desvio|std|mlt|anomalia"
    r"|et[opr0]|evapotranspiracao|defluvio|qmax|qmin|pressao|pressure|oxigenio|solida|dias|days"
)
_COUNTER = re.compile(r"acc?um|cumul|\bcum\b|\bacc\b|counter|contador|totaliz|running")


def roles_in(cells: Sequence[Cell]) -> dict[int, str]:
    """The role of each column that has one; the others may hold values."""
    roles = {}
    for column, cell in enumerate(cells):
        name = key(_FORMAT_HINT.sub("", cell)) if isinstance(cell, str) else ""
        role = next((role for role, spelt in _ROLES.items() if spelt.fullmatch(name)), None)
        if role:
            roles[column] = role
    return roles


def columns_by_role(cells: Sequence[Cell]) -> dict[str, int]:
    """The first column of each role."""
    return {role: column for column, role in reversed(roles_in(cells).items())}


def is_summary(cell: Cell) -> bool:
    """Whether a cell labels a row or column of totals, means or extremes."""
    return any(_SUMMARY.fullmatch(word) for word in words(as_text(cell))[:1])


def is_aside(heading: str) -> bool:
    parts = words(heading)
    named_station = any(part.isdigit() and len(part) > 1 for part in parts)
    return any(_ASIDE.fullmatch(part) for part in (parts[-1:] if named_station else parts))


def suggests_a_counter(heading: str) -> bool:
    return _COUNTER.search(" ".join(words(heading))) is not None
