"""Every model, trained on the early record and made to forecast the rest, month after month."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hydromon.errors import HydromonError
from hydromon.models import MODELS, Fitted, fit_many
from hydromon.models.spread import LEADS, outcomes
from hydromon.stats.scores import crps
from hydromon.stats.scores.comparison import Comparison, Estimate
from hydromon.stats.series import Floats

REFERENCE = "climatology"
_LONGEST = 120


@dataclass(frozen=True)
class Trial:
    origins: np.ndarray
    """How many months each forecast knew. The models were trained at the first."""
    observed: Floats
    """A row an origin and a column a lead; NaN in a gap or past the end."""
    forecasts: dict[str, Floats]
    """Laid out as `observed`, with FORECAST_COLUMNS along a third axis."""
    refused: list[str]

    def pairs(self, model: str) -> tuple[Floats, Floats]:
        """The forecasts that have an observation, and those observations."""
        known = np.isfinite(self.observed)
        return self.forecasts[model][known], self.observed[known]

    def skill(self, model: str, rival: str = REFERENCE, lead: int | None = None) -> Estimate:
        """CRPS skill over a rival, at one lead or over all."""
        rows, columns = np.nonzero(np.isfinite(self.observed))
        if lead:
            rows, columns = rows[columns == lead - 1], columns[columns == lead - 1]
        own, theirs = (
            crps(self.forecasts[name][rows, columns, 1:], self.observed[rows, columns])
            for name in (model, rival)
        )
        return Comparison.of(own, theirs, self.origins[rows], lead or LEADS).skill()


def run_trial(series: pd.Series, variable: str) -> Trial:
    """Hold out the last ten years of observations, or the last third if that is less."""
    values = series.to_numpy()
    ends = np.flatnonzero(np.isfinite(values)) + 1
    origins = ends[-min(_LONGEST, len(ends) // 3) - 1 : -1]
    fits = fit_many(series.iloc[: origins[0]], {model: {} for model in MODELS}, variable=variable)
    histories = [series.iloc[:origin] for origin in origins]
    replays = {model: _replay(fitted, histories) for model, fitted in fits.items()}
    forecasts = {model: tables for model, tables in replays.items() if tables is not None}
    refused = [model for model in fits if model not in forecasts]
    return Trial(origins, outcomes(values)[origins], forecasts, refused)


def _replay(fitted: Fitted | HydromonError, histories: list[pd.Series]) -> Floats | None:
    if isinstance(fitted, HydromonError):
        return None
    try:
        return np.array([fitted.forecast(LEADS, history=each).to_numpy() for each in histories])
    except HydromonError:
        return None
