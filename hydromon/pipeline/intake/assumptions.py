"""Refusing a delivery that would rewrite a record on the strength of a guess."""

import math
from statistics import median

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.intake.revise import Effect
from hydromon.store.stations import Series
from hydromon.variables import VARIABLES

_FEWEST_MONTHS, _FEWEST_DAYS = 6, 60
_FAR = 0.25
"""A correction is seldom further from the old value than this share of it."""
_NEAR_A_FACTOR = 1.5

_REFUSALS = {
    "variable": Message(
        "%(file)s: nothing was stored. It names no variable, and read as %(variable)s it would "
        "change %(count)s of station %(station)s's values by over a quarter. Give --variable, "
        "even if that is right"
    ),
    "unit": Message(
        "%(file)s: nothing was stored. It names no unit, and read in %(unit)s it would make "
        "%(count)s of station %(station)s's values %(ratio)s times what they are. Give --unit, "
        "even if that is right"
    ),
}


def refuse_rewriting(name: str, series: Series, effect: Effect, assumed: set[str]) -> None:
    """`assumed` names the options that would have settled what was guessed."""
    months = [(old.value, new.value) for old, new in effect.months.values()]
    days = [
        (old.value, new.value)
        for before, after in effect.days.values()
        for old, new in zip(before, after, strict=False)
    ]
    for values, fewest in ((months, _FEWEST_MONTHS), (days, _FEWEST_DAYS)):
        pairs = [(old, new) for old, new in values if old and new is not None]
        ratios = [new / old for old, new in pairs if abs(new - old) > _FAR * abs(old)]
        if len(ratios) < max(fewest, len(pairs) / 2):
            continue
        variable, ratio = VARIABLES[series.variable], median(ratios)
        factors = [each for each in variable.conversions.values() if each != 1]
        converts = ratio > 0 and any(
            abs(math.log(ratio * factor)) < math.log(_NEAR_A_FACTOR) for factor in factors
        )
        option = "unit" if converts and "unit" in assumed else "variable"
        if option in assumed:
            told = {"station": series.station, "variable": variable.name, "unit": variable.unit}
            numbers = {"count": len(ratios), "ratio": float(f"{ratio:.2g}")}
            raise InputError(_REFUSALS[option].filled(file=name, **told, **numbers))
