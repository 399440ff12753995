"""The verify step: scoring every stored forecast against what was observed."""

from collections.abc import Sequence

import numpy as np

from hydromon.pipeline.work import Work
from hydromon.stats.scores import score_pairs
from hydromon.store import scores
from hydromon.store.database import Connection
from hydromon.store.revisions import lock_record
from hydromon.store.stations import Series


def verify(work: Work, series: Sequence[Series]) -> int:
    """Returns how many pairs were scored, for the first time or again."""
    with work.database.snapshot() as connection:
        forecast = scores.with_forecasts(connection, series)
    scored = 0
    for each in work.track("Verifying", forecast, len(forecast)):
        with work.database.transaction() as connection:
            lock_record(connection)
            scored += verify_series(connection, each)
    return scored


def verify_series(connection: Connection, series: Series) -> int:
    """The caller holds `lock_record`, so the observations cannot change meanwhile."""
    scores.drop_outdated_scores(connection, series)
    pairs = scores.unscored_pairs(connection, series)
    if pairs:
        measures = score_pairs(
            np.array([pair.quantiles for pair in pairs]),
            np.array([pair.observed for pair in pairs]),
            np.array([pair.reference or pair.quantiles for pair in pairs]),
        )
        # The classes' limits are climatology's: without them there is no ranked score.
        measures["rps"][[pair.reference is None for pair in pairs]] = np.nan
        rows = np.column_stack([measures[name] for name in scores.MEASURES]).tolist()
        scores.add_scores(connection, series, zip(pairs, rows, strict=True))
    return len(pairs)
