"""Every model, by name. Adding one is a file and a line in MODELS."""

from collections.abc import Mapping
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models import (
    classical,
    climatology,
    combined,
    harmonic,
    holt_winters,
    hybrid,
    nnar,
    periodic,
    sarima,
    ssa,
)
from hydromon.models.base import Model
from hydromon.models.codec import plain
from hydromon.models.refinement import READERS_OF_DAYS

MODELS: Mapping[str, Model] = {
    "combined": combined.MODEL,
    "climatology": climatology.MODEL,
    "sarima": sarima.MODEL,
    "ssa": ssa.MODEL,
    "periodic": periodic.MODEL,
    "harmonic": harmonic.MODEL,
    "classical": classical.MODEL,
    "holt-winters": holt_winters.MODEL,
    "nnar": nnar.MODEL,
    "ssa-sarima": hybrid.model("ssa", "sarima"),
    "stl-sarima": hybrid.model("stl", "sarima"),
    "ssa-nnar": hybrid.model("ssa", "nnar"),
    "stl-nnar": hybrid.model("stl", "nnar"),
}
DAY_MODELS = tuple(name for name, model in MODELS.items() if model.forecaster in READERS_OF_DAYS)
"""The others read only months, so neither days nor predictors are a reason to run them again."""


def check_options(model: str, options: Mapping[str, Any]) -> dict[str, Any]:
    """Refuse an unknown model, option or value. Return the options as plain values.

    Tuples and arrays become lists, and an option given as None is left to its default.
    """
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(
            Message(
                "unknown model %(model)s: use one of %(choices)s",
                model=repr(model),
                choices=", ".join(MODELS),
            )
        )
    known = MODELS[model].options
    for name, value in options.items():
        if name not in known:
            raise InputError(
                Message(
                    "%(model)s has no option %(name)s: its options are %(choices)s",
                    model=model,
                    name=repr(name),
                    choices=", ".join(known),
                )
            )
        if value is not None and not known[name].accepts(plain(value)):
            raise InputError(
                Message(
                    "%(model)s: %(name)s must be %(allowed)s, not %(value)s",
                    model=model,
                    name=name,
                    allowed=known[name].allowed,
                    value=repr(value),
                )
            )
    return {name: plain(value) for name, value in options.items() if value is not None}
