"""What every model takes and gives.

A model is a frozen dataclass that satisfies `Forecaster`, a function that fits one to a `Record`,
and a `Model` naming the two. Its fields are what is stored: see `codec` for the types allowed.
"""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Protocol, Self, TypeVar, cast

import numpy as np

from hydromon.errors import TooShortError
from hydromon.messages import Message
from hydromon.models.options import Option
from hydromon.stats.series import Floats, Positions
from hydromon.stats.transforms import Transform, estimate_transform
from hydromon.variables import VARIABLES

_Fit = TypeVar("_Fit")
Ends = Positions
"""Origins within a record, in order, each as the length of the history that it sees."""


@dataclass(frozen=True, eq=False)
class Record:
    """Consecutive months of one variable, NaN for gaps. A model gets no gap at either end."""

    values: Floats
    start: int
    """Ordinal of the first month, counted from January 1970: `start % 12` is 0 for January."""
    variable: str

    def __len__(self) -> int:
        return len(self.values)

    @property
    def end(self) -> int:
        """Ordinal of the month after the last, which is the first to be forecast."""
        return self.start + len(self.values)

    @property
    def observed(self) -> int:
        return int(np.count_nonzero(~np.isnan(self.values)))

    @property
    def signed(self) -> bool:
        return VARIABLES[self.variable].signed

    def head(self, months: int) -> Self:
        return replace(self, values=self.values[:months])

    def transform(self, name: str) -> Transform:
        """Estimate the transform that the common option `transform` names."""
        total = VARIABLES[self.variable].aggregation == "sum"
        return estimate_transform(self.values, name, signed=self.signed, total=total)

    def transformed(self, transform: Transform) -> Self:
        return replace(self, values=transform.forward(self.values))

    def fitted(self, fit: Callable[..., _Fit], **options: Any) -> _Fit:
        """`fit(self, **options)`, made only once however many callers want it."""
        return self.once((fit, repr(sorted(options.items()))), partial(fit, **options), self)

    def once(self, key: Hashable, make: Callable[..., _Fit], *arguments: Any) -> _Fit:
        if key not in self._made:
            self._made[key] = make(*arguments)
        return cast(_Fit, self._made[key])

    @cached_property
    def _made(self) -> dict[Hashable, object]:
        return {}

    def require(self, months: int, model: str | Message) -> None:
        if self.observed < months:
            raise TooShortError(
                Message(
                    "%(model)s needs at least %(months)s months with values; the record has "
                    "%(observed)s",
                    model=model,
                    months=months,
                    observed=self.observed,
                )
            )


class Forecaster(Protocol):
    def predict(self, history: Record, horizon: int) -> Floats:
        """A row for each month after `history`, in FORECAST_COLUMNS, in the variable's unit.

        `history` may start in any month and be as short as one. The caller sorts each row's
        quantiles and holds them inside the variable's bounds.
        """

    def summary(self) -> dict[str, Any]:
        """Choices and diagnostics. The caller makes arrays lists and non-finite numbers null."""


@dataclass(frozen=True)
class Model:
    fit: Callable[..., Forecaster]
    """Called with a Record and the user's options, already checked, as keywords."""
    forecaster: type[Forecaster]
    options: Mapping[str, Option]
