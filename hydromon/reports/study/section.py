"""What a section of the study hands to its template, already in the reader's language."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from markupsafe import Markup

from hydromon.errors import InputError
from hydromon.reports.translation import MISSING, Translator
from hydromon.stats.significance import Significance

_P_RANGE = (0.001, 0.999)


class UnsupportedError(Exception):
    """Why the record cannot support a section, as a sentence for the reader."""


@dataclass(frozen=True)
class Conclusion:
    """A hypothesis test and its reading in plain words."""

    test: str
    reading: str
    statistic: str = MISSING
    p_value: str = MISSING


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Section:
    headline: str = ""
    """Its main finding, which the summary repeats."""
    remarks: Sequence[str] = ()
    charts: Mapping[str, Markup] = field(default_factory=dict)
    table: Table | None = None
    verdicts: Sequence[Conclusion] = ()
    refusal: str = ""


def judge(
    t: Translator,
    test: str,
    run: Callable[[], Significance],
    *,
    rejected: str,
    kept: str,
    p_range: tuple[float, float] = _P_RANGE,
) -> Conclusion:
    """Run a test and choose its reading."""
    try:
        significance = run()
    except InputError:
        return untested(t, test)
    return verdict(t, test, significance, rejected if significance.rejects else kept, p_range)


def verdict(
    t: Translator,
    test: str,
    significance: Significance,
    reading: str,
    p_range: tuple[float, float] = _P_RANGE,
) -> Conclusion:
    p_value = p_text(t, significance.p_value, p_range)
    return Conclusion(test, reading, t.number(significance.statistic), p_value)


def p_text(t: Translator, p_value: float, p_range: tuple[float, float] = _P_RANGE) -> str:
    """A p-value beyond `p_range` is shown as a bound."""
    low, high = p_range
    if p_value <= low:
        return f"< {t.exact(low)}"
    return f"> {t.exact(high)}" if p_value >= high else t.number(p_value, 3)


def untested(t: Translator, test: str) -> Conclusion:
    return Conclusion(test, t.gettext("Not run: the values are too few, or too alike."))
