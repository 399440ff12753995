"""What a heading says is measured, and in which unit; and whether the options agree."""

import re
import unicodedata
from typing import NamedTuple

from hydromon.readers.cells.agreement import agreed
from hydromon.readers.cells.text import key, words
from hydromon.readers.input_file import InputFile
from hydromon.variables import VARIABLES

_OTHER_NAMES = {
    "flow": "flows vazao vazoes discharge streamflow inflow descarga caudal q qnat qmed qobs"
    " caudales gasto runoff",
    "rain": "rainfall chuva chuvas precipitacao precipitacoes precipitation precip prec prcp"
    " pluviometria pluviosidade ppt lluvia lluvias precipitacion precipitaciones",
    "stage": "cota cotas nivel niveis niveles level levels waterlevel lvl height",
    "turbidity": "turbidez turb turbiedad",
}
_VARIABLE_NAMES = {
    word: name for name in VARIABLES for word in (name, *_OTHER_NAMES.get(name, "").split())
}
_PER_SECOND = r"(?: ?[/_.·]? ?s(?:eg|ec|egundo|econd)?(?:\^?[-−]1)?)"
_PER_DAY = r"(?:(?: ?/ ?|[_.· ]| p[eo]r )?(?:day|d[ií]a|d)(?:\^?[-−]1)?)"
_UNIT_SPELLINGS = {
    "m3/s": rf"m\^?3{_PER_SECOND}|cms|cumecs?|cubic met(?:er|re)s per second",
    "l/s": rf"l(?:itros?|ts?)?{_PER_SECOND}|lps|lit(?:er|re|ro)s (?:per second|por segundo)",
    "ft3/s": rf"(?:ft|p[eé]s?)\^?3{_PER_SECOND}|cfs|cubic feet per second",
    "ML/day": rf"(?:ml|megalit(?:er|re|ro)s?){_PER_DAY}",
    "mm/day": rf"(?:mm|mil[ií]metros){_PER_DAY}",
    "mm": r"(?:mm|mil[ií]metros|millimet(?:er|re)s)(?:/(?:m[eê]s|month))?",
    "cm": r"cm|cent[ií]metros",
    "m": r"m|metros|metres|meters",
    "ft": r"ft|feet",
    "in": r"inch(?:es)?|pol(?:egadas)?|in(?=\W*$)",
    "ntu": r"ntu|unt|ut",
}
_ALONE = r"(?<![^\W_])(?<!/)(?:{})(?![^\W_]|/)"
_UNITS = {
    unit: re.compile(_ALONE.format(spelling), re.IGNORECASE)
    for unit, spelling in _UNIT_SPELLINGS.items()
}
_FOREIGN_UNIT = re.compile(
    _ALONE.format(r"[hk]?m\^?3(?:[/_]?[a-zê]+)*|(?:m?l|mm|gal)/[\w/]+|[mk]cfs|mgd|gpm") + "|%",
    re.IGNORECASE,
)
# Words that leave a heading meaning the same
_FILLER = re.compile(
    "de|da|do|em|in|of|valor(es)?|values?|medi[ao]s?|med|mean|average|avg|tota(l|is)|mensa(l|is)"
    "|monthly|diari[ao]s?|daily|natura(l|is)|observad[ao]s?|observed|medid[ao]s?|acumulad[ao]s?"
    "|horari[ao]s?|hourly|24h"
    "|adotada|liquida|agua|d|water|river|gage|gauge|val|[ad]?[ef]*fluente"
    "|del|en|datos?|mensual(es)?|promedios?|instantane[ao]s?|instantaneous|pluviometrica|sensor"
    "|acum|accum|accumulated|cumulative|amount|tot"
)
_CONSISTENCY = re.compile(r"n[ií]vel\W*(?:de\W*)?consist|consistency level", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_FACTOR = r"(?:1[.,]?000|100|10\^?[1-9]|0[.,]0*1|mil|thousand|d[eé]cimos de|tenths of)"
_SCALE_BEFORE = re.compile(rf"\b(?:x ?)?{_FACTOR} ?$", re.IGNORECASE)
_SCALE_AFTER = re.compile(rf" ?[x×*] ?(?:{_FACTOR}|10)\b", re.IGNORECASE)
# VazaoLs, ChuvaMM
_CAMEL_UNIT = re.compile(r"(?<=[a-z])(?=(?:L[sS]|M3[sS]|M[mM]?|C[mM]|Cfs|CFS|NTU)$)")
MINUTES = re.compile(r"/?(?<![0-9])[0-9]{1,2}[ _-]?min(?:s|utos|utes?)?(?![^\W_])", re.IGNORECASE)
"""As in `Chuva 15 min`, which is no minimum."""
_TOKEN = re.compile(r"[^\s_()\[\],:;/'’]+")


class Measure(NamedTuple):
    variable: str | None = None
    unit: str | None = None
    """One of a variable's units, or whatever else stood in a unit's place."""
    rest: str = ""
    """The other words of the heading."""

    def over(self, other: "Measure") -> "Measure":
        """This measure, with what it leaves unsaid taken from a more general one."""
        if self.variable and other.variable not in (None, self.variable):
            return self
        return Measure(self.variable or other.variable, self.unit or other.unit, self.rest)


def unit_named(text: str) -> str:
    """The usual spelling of a unit; any other text as it is."""
    plain = unicodedata.normalize("NFKC", text).strip(" ()[]")
    return next((unit for unit, spelt in _UNITS.items() if spelt.fullmatch(plain)), plain)


def variable_called(text: str) -> str | None:
    return _VARIABLE_NAMES.get(key(text))


def variables_in(text: str) -> set[str]:
    """The variables that a text mentions. ANA's `nível de consistência` is no water level."""
    tokens = _TOKEN.findall(_CONSISTENCY.sub("", text[:300]).replace("-", " "))
    named = {variable for token in tokens if (variable := _variable_in(token))}
    # `Rainfall height` is rain.
    return {"rain"} if named == {"rain", "stage"} and "height" in words(text) else named


def measure_in(heading: str) -> Measure:
    """Read a heading such as `Vazão média (l/s)` or `chuva_mm`."""
    text = _CAMEL_UNIT.sub(" ", unicodedata.normalize("NFKC", heading[:300]))
    text = MINUTES.sub(" ", text)
    named = variables_in(text)
    variable = named.pop() if len(named) == 1 else None
    unit, text = _take_unit(text, expected=variable is not None)
    rest = [
        token
        for token in _TOKEN.findall(text)
        if key(token) and not _variable_in(token) and not _FILLER.fullmatch(key(token))
    ]
    # H (m) and P (mm) are symbols, not the names of stations.
    return Measure(variable, unit, "" if unit and key(rest) in ("h", "p") else " ".join(rest))


def without_measure(heading: str) -> str:
    """A heading less its variable and unit: `Vazão Rio do Peixe (l/s)` is `Rio do Peixe`."""
    measure = measure_in(heading)
    if not measure.variable and not measure.unit:
        return heading
    text = _BRACKETS.sub(lambda part: part[0] if measure_in(part[0]).rest else "", heading)
    kept = measure.rest.split() or [heading]
    span = text[text.find(kept[0]) : text.rfind(kept[-1]) + len(kept[-1])]
    return span + ")" * (span.count("(") > span.count(")")) or " ".join(kept)


def _variable_in(token: str) -> str | None:
    """The variable that a word names, also with a filler run on to it: `VazaoMedia`."""
    word = key(token)
    for name, variable in _VARIABLE_NAMES.items():
        tail = word.removeprefix(name)
        if word == name or (len(name) > 3 and tail != word and _FILLER.fullmatch(tail)):
            return variable
    return None


def _take_unit(text: str, *, expected: bool) -> tuple[str | None, str]:
    """Split off the unit. A short one counts only in brackets, or beside a variable or value."""
    for unit, spelt in (*_UNITS.items(), (None, _FOREIGN_UNIT)):
        for found in spelt.finditer(text):
            before, after = text[: found.start()], text[found.end() :]
            bracketed = before.rstrip().endswith(("(", "[", ":"))
            long = "/" in found[0] or found[0].count(" ") > 1
            if expected or bracketed or long or _follows_filler(before):
                if scale := _SCALE_BEFORE.search(before):
                    return scale[0] + found[0], before[: scale.start()] + after
                if scale := _SCALE_AFTER.match(after):
                    return found[0] + scale[0], before + after[scale.end() :]
                return unit or found[0], f"{before} {after}"
    return None, text


def _follows_filler(before: str) -> bool:
    """Whether a unit comes after nothing but words such as `Valores em`."""
    return bool(words(before)) and all(map(_FILLER.fullmatch, words(before)))


def agreed_measure(
    file: InputFile, stated: Measure, line: int | None, station: str | None = None
) -> tuple[str, float]:
    """The variable, and the factor to its own unit, from the file, the options and the station."""
    return agreed(file, stated.variable, stated.unit, line, station or file.options.station)
