"""What a month in doubt may stand for in a forecast."""

import numpy as np

from hydromon.quality.case import Case
from hydromon.stats.series import Floats

_BELIEVED, _FADING, _IGNORED = 2, 2.5, 4
"""Standard deviations from what was expected: the knots of Hampel's (1974) influence function."""


def plausible_values(case: Case) -> Floats:
    """Each value, held near what the season, the months beside it and the neighbours suggest.

    One that is a little beyond belief says on which side the truth lies. A wild one says nothing.
    """
    expected = case.from_everything
    scores = case.evidence.scores(expected)
    sizes = np.interp(np.abs(scores), [_FADING, _IGNORED], [_BELIEVED, 0])
    held = case.evidence.transform.inverse(
        expected.centre + np.sign(scores) * sizes * expected.spread
    )
    is_beyond = (np.abs(scores) > _BELIEVED) & ~case.dry
    return np.where(is_beyond, np.maximum(held, case.variable.lower), case.values)
