"""Columns that travel beside the values, as their name, unit or content shows."""

import re
import unicodedata
from itertools import pairwise

from hydromon.readers.cells.dates import YEARS
from hydromon.readers.cells.measures import MINUTES, variables_in
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.cells.rows import Rows, as_text
from hydromon.readers.cells.text import words

_EXTREME = "(min|max)(im[ao]s?|imum)?"
_QUANTITY = re.compile(
    r"temp(eratur\w*|ar|agua|air|int|max|min|med)?|t(max|min|med|mean|avg|air|agua|water)|airtc?|[aw]temp"
    r"|press(ao|ure|ion|atm)?|presion|baro\w*"
    r"|bateria|batt?(ery|v|volts?)?|vbatt?|tensao|volt(s|age|agem|aje)?"
    r"|umidade|humidity|humedad|evapo(transpi)?ra(cao|tion|cion)|et[opr0]|pet|radia(cao|tion|cion)"
    r"|conduc?tivi(dade?|ty)|oxigenio|oxygen|oxigeno|velocidade?|velocity|speed|insolacao"
    r"|latitude?|longitude?|utm\w?|easting|northing|coord(s|enadas?|inates?)?"
)
_EXTREMES = re.compile(
    rf"(q|h|vazao|cota|nivel|chuva|caudal|flow|stage|level|rain)?{_EXTREME}"
    rf"|{_EXTREME}(flow|stage|level|rain|discharge)"
)
# These may be part of a station's name.
_LIKELY = re.compile(
    r"status|flags?|qual(idade|ity|ifiers?)?|calidad|qc|test|obs|observa(cao|coes|cion|ciones)"
    r"|notes?|notas?|comments?|comentarios?|remarks?|lat|lon|long|lng|altitude?|elevation|area|ph"
    r"|vento|viento|wind|volume[n]?|desvio|std|mlt|anomalia|defluvio|solida|dias|days|salinity"
    r"|salinidade?|sedimentos?|sediment|concentra(cao|tion|cion)|offset|rh|ur|rssi|signal|sinal"
    r"|ena|energia|energy|geracao|generation|profundidade?|largura|width|ndvi|spi|moisture|snow|swe"
)
_NUMBERING = re.compile(
    r"id|cod|codigo|code|cd|ano|year|semana|week|doy|julian[o]?|amostra|sample|muestra|seq"
    r"|sequencia|ordem|record|item|contador|counter|count|num|numero|nr|[xy]"
)
_OTHER_UNIT = re.compile(
    r"(?i:[°º] ?[cf]\b|\bdeg ?[cf]\b|celsius|(?<![^\W_])(?:[hk]pa|mbar|psi|mmhg|m/s|km/h|w/m2"
    r"|mg/l|ppm|[uμm]s/cm|km2|[gkm]w(?:h|med|mes)?)(?![^\W_]))|%|[(\[](?:m?V|v|o?C|K|m[bB]|bar|Pa|°)[)\]]"
    r"|_(?:m?V|oC)$|^T[_ ](?i:ar|air|agua|água|water)\b"
)
_CAMEL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SAMPLED = 200
_COUNTED = 5
"""So many steps of one are no river's."""


def _parts(heading: str) -> tuple[str, ...]:
    return words(_CAMEL.sub(" ", MINUTES.sub(" ", heading[:300])).replace("p H", "pH"))


def is_other_quantity(text: str) -> bool:
    """Whether a name or unit is that of a temperature, a pressure, a coordinate or the like."""
    plain = unicodedata.normalize("NFKC", text[:300].replace("º", "°"))
    named = any(map(_QUANTITY.fullmatch, (*words(text), *_parts(text))))
    return named or bool(_OTHER_UNIT.search(plain))


def is_never_a_value(heading: str) -> bool:
    if "peak" in _parts(heading) and variables_in(heading):
        return True
    return is_other_quantity(heading) or any(map(_EXTREMES.fullmatch, _parts(heading)))


def is_aside(heading: str) -> bool:
    parts = _parts(heading)
    if is_never_a_value(heading):
        return True
    if any(part.isdigit() and len(part) > 1 for part in parts):
        return bool(_LIKELY.fullmatch(parts[-1]))
    numbering = [part for part in (*parts[:1], *parts[-1:]) if _NUMBERING.fullmatch(part)]
    # `Chuva (contador)` is rain, and `Posto X` a station.
    if len(parts) > 1:
        measured = {"contador", "counter", "amostra", "sample"} if variables_in(heading) else set()
        numbering = [part for part in numbering if len(part) > 1 and part not in measured]
    return bool(numbering) or any(map(_LIKELY.fullmatch, parts))


def is_no_measurement(rows: Rows, column: int, date: int) -> bool:
    """Whether a column numbers the rows, repeats their year or holds a code or coordinate."""
    sample = rows[:_SAMPLED]
    numbers = [number_or_none(row.at(column)) for row in sample]
    known = [number for number in numbers if number is not None]
    if len(known) < max(len(numbers), 2):
        return False
    if not all(number.is_integer() for number in known):
        return len(set(known)) == 1 and -180 < known[0] < 0 and round(known[0], 2) != known[0]
    if all(
        int(n) in YEARS and f"{n:.0f}" in as_text(r.at(date))
        for n, r in zip(known, sample, strict=True)
    ):
        return True
    if len(set(known)) == 1 and known[0] >= 10_000 and column < date:
        return True
    steps = [after - before for before, after in pairwise(known)]
    # Values come after their date, so less shows that a column before it is none.
    if column < date and min(steps) > 0 and steps.count(1) > len(steps) / 2:
        return True
    return len(steps) >= _COUNTED and max(steps.count(1), steps.count(-1)) >= 0.9 * len(steps)
