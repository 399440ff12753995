"""Words, numbers and dates in the reader's language.

Messages are English, with `%(name)s` placeholders and `%%` for a per cent sign.
"""

import datetime as dt
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Literal

from babel import Locale
from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import get_decimal_symbol, get_group_symbol

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import InMonth
from hydromon.reports.catalogues import Key, read_catalogues
from hydromon.reports.overrides import Stamp, stamp

LANGUAGES = ("en", "pt-BR")
MISSING = "–"


def N_(message: str) -> str:
    """Mark a message in a table for translation later, by `gettext`."""
    return message


_VARIABLES = {
    "flow": N_("flow"),
    "rain": N_("rain"),
    "stage": N_("stage"),
    "turbidity": N_("turbidity"),
}
_CLASSES = {
    "much_below": N_("much below normal"),
    "below": N_("below normal"),
    "normal": N_("normal"),
    "above": N_("above normal"),
    "much_above": N_("much above normal"),
    None: N_("not ranked"),
}
_LEANS = {
    "likely_below": N_("likely below"),
    "leans_below": N_("leans below"),
    "no_lean": N_("no clear lean"),
    "leans_above": N_("leans above"),
    "likely_above": N_("likely above"),
}
_GRADES = {
    None: N_("no drought"),
    "S0": N_("weak drought"),
    "S1": N_("moderate drought"),
    "S2": N_("severe drought"),
    "S3": N_("extreme drought"),
    "S4": N_("exceptional drought"),
}
_QUALITIES = {"good": N_("good"), "suspect": N_("suspect"), "bad": N_("bad")}
_ORIGINS = {"observed": N_("observed"), "filled": N_("filled")}
_SOURCES = {
    "reviewed": N_("reviewed"),
    "raw": N_("raw"),
    "reported": N_("reported"),
    "telemetry": N_("telemetry"),
    "derived": N_("derived from stage"),
}
_KINDS = {"issued": N_("issued"), "hindcast": N_("hindcast")}
_MODELS = {
    "combined": N_("Blend"),
    "climatology": N_("Climatology"),
    "harmonic": N_("Harmonic"),
    "periodic": N_("Periodic"),
    "classical": N_("Classical"),
}


@dataclass(frozen=True, eq=False)
class Translator:
    language: str
    locale: Locale
    messages: Mapping[Key, tuple[str, ...]]

    def gettext(self, message: str, /, **values: object) -> str:
        return self.lookup(None, message) % values

    def pgettext(self, context: str, message: str, /, **values: object) -> str:
        """For an English message that has different translations in different places."""
        return self.lookup(context, message) % values

    def ngettext(self, singular: str, plural: str, count: int, /, **values: object) -> str:
        """The count is at hand as `%(num)s`."""
        return self.lookup_plural(singular, plural, count) % {"num": self.number(count), **values}

    def say(self, message: Message, reword: Callable[[str], str] = str) -> str:
        """`reword` may change each translated text, before the values go into it."""
        values: dict[str, object] = {}
        for name, value in message.values.items():
            if isinstance(value, Message):
                values[name] = self.say(value, reword)
            elif isinstance(value, float):
                values[name] = f"{value:g}".replace(".", get_decimal_symbol(self.locale))
            else:
                values[name] = self.variable(str(value)) if name == "variable" else value
        return reword(self.lookup(None, message.text)) % values

    def lookup(self, context: str | None, message: str) -> str:
        """The translation, with its placeholders still in it."""
        return self.messages.get((context, message), (message,))[0]

    def lookup_plural(self, singular: str, plural: str, count: int) -> str:
        return self.messages.get((None, singular), (singular, plural))[0 if count == 1 else -1]

    def number(self, value: float | None, decimals: int | None = None) -> str:
        """Without `decimals`: a count in full, a measure to three figures or a whole number."""
        if value is None or not math.isfinite(value):
            return MISSING
        if decimals is None:
            whole = hasattr(value, "__index__") or value == 0
            decimals = 0 if whole else decimals_for(value)
        return f"{value:z,.{decimals}f}".translate(self._symbols)

    def exact(self, value: float | None) -> str:
        """A number as it was given, up to six decimals: 1,234.5 rather than 1,234."""
        text = self.number(value, 6)
        return text if text == MISSING else text.rstrip("0").rstrip(".,")

    def percent(self, fraction: float | None, decimals: int = 0) -> str:
        """0.25 is 25%."""
        text = self.number(None if fraction is None else 100 * fraction, decimals)
        return text if text == MISSING else f"{text}%"

    def month_name(self, number: int, width: Literal["long", "short"] = "long") -> str:
        return self._month_names[width][number - 1]

    def month(self, month: InMonth, width: Literal["long", "short"] = "long") -> str:
        """December 2011, or Dec 2011."""
        name = self.month_name(month.month, width)
        if width == "short":
            return self.pgettext("short", "%(month)s %(year)s", month=name, year=month.year)
        return self.gettext("%(month)s %(year)s", month=name, year=month.year)

    def date(self, day: dt.date) -> str:
        return format_date(day, self.pgettext("date pattern", "d MMMM y"), self.locale)

    def datetime(self, moment: dt.datetime) -> str:
        """In the moment's own time zone, which is named."""
        zone = moment.tzname() or ""
        zone = f"UTC{zone}" if zone.startswith(("+", "-")) else zone
        return f"{self.date(moment.date())}, {moment:%H:%M} {zone}".rstrip()

    def join(self, items: Iterable[str]) -> str:
        """A, B and C."""
        return format_list(list(items), locale="en_GB" if self.language == "en" else self.locale)

    def language_name(self, code: str) -> str:
        """In its own words, so that its speakers find it from any other."""
        return (Locale.parse(code, sep="-").language_name or code).capitalize()

    def variable(self, name: str) -> str:
        return self._named(_VARIABLES, name)

    def class_name(self, name: str | None) -> str:
        """One of `hydromon.stats.classes.CLASSES`, or None for a value that is not ranked."""
        return self.gettext(_CLASSES[name])

    def lean(self, name: str) -> str:
        """One of `hydromon.stats.classes.LEANS`."""
        return self.gettext(_LEANS[name])

    def drought(self, grade: str | None) -> str:
        words = self.gettext(_GRADES[grade])
        return f"{words} ({grade})" if grade else words

    def months(self, first: InMonth, last: InMonth) -> str:
        """Jan–Mar 2012, or Dec 2011–Feb 2012."""
        same_year = first.year == last.year
        start = self.month_name(first.month, "short") if same_year else self.month(first, "short")
        return f"{start}–{self.month(last, 'short')}"

    def quality(self, name: str) -> str:
        return self._named(_QUALITIES, name)

    def origin(self, name: str) -> str:
        return self._named(_ORIGINS, name)

    def source(self, name: str) -> str:
        return self._named(_SOURCES, name)

    def kind(self, name: str) -> str:
        return self._named(_KINDS, name)

    def model(self, name: str) -> str:
        if name in _MODELS:
            return self.gettext(_MODELS[name])
        return name.title() if name == "holt-winters" else name.upper()

    @property
    def weekday_names(self) -> list[str]:
        """From Monday."""
        return [self.locale.days["format"]["abbreviated"][day].rstrip(".") for day in range(7)]

    def _named(self, names: Mapping[str, str], name: str) -> str:
        return self.gettext(names[name]) if name in names else name

    @cached_property
    def _symbols(self) -> dict[int, str]:
        group, decimal = get_group_symbol(self.locale), get_decimal_symbol(self.locale)
        return str.maketrans({",": group, ".": decimal, "-": "−"})

    @cached_property
    def _month_names(self) -> dict[str, list[str]]:
        names = self.locale.months["format"]
        return {
            width: [names[key][number].rstrip(".") for number in range(1, 13)]
            for width, key in (("long", "wide"), ("short", "abbreviated"))
        }


def decimals_for(value: float) -> int:
    """How many decimals show three figures of a value; four at most."""
    size = float(f"{abs(value):.3g}")
    return min(4, max(0, 2 - math.floor(math.log10(size)))) if size else 0


def translator(language: str, overrides: Path | None = None) -> Translator:
    """The translator of one of LANGUAGES. It is cached, and safe to share between threads."""
    if language not in LANGUAGES:
        raise InputError(
            Message(
                "unknown language %(language)s: use %(choices)s",
                language=repr(language),
                choices=" or ".join(LANGUAGES),
            )
        )
    return _translator(language, overrides, stamp(overrides))


@lru_cache(maxsize=8)
def _translator(language: str, overrides: Path | None, _stamp: Stamp) -> Translator:
    locale = language.replace("-", "_")
    return Translator(language, Locale.parse(locale), read_catalogues(locale, overrides))
