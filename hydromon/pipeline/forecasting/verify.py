"""The verify step: scoring every stored forecast against what was observed."""

from collections.abc import Collection, Sequence

import numpy as np

from hydromon.batches import batches
from hydromon.pipeline.forecasting.recipe import HORIZON
from hydromon.pipeline.work import Work
from hydromon.stats.scores import score_pairs
from hydromon.stats.series import Floats
from hydromon.store import verifications
from hydromon.store.database import Connection
from hydromon.store.revisions import latest_revision, lock_record
from hydromon.store.scores import MEASURES
from hydromon.store.stations import Series
from hydromon.store.verifications import Unscored


def verify(work: Work, series: Sequence[Series]) -> int:
    """Returns how many pairs were scored, for the first time or again."""
    with work.database.snapshot() as connection:
        numbers = {each.series for each in verifications.unverified(connection, series)}
    due, scored = [each for each in series if each.id in numbers], 0
    for batch in batches(work.track("Verifying", due, len(due))):
        with work.database.transaction() as connection:
            lock_record(connection)
            scored += verify_series(connection, batch)
    return scored


def verify_series(connection: Connection, series: Collection[Series]) -> int:
    """The caller holds `lock_record`, so the observations cannot change meanwhile."""
    scored = 0
    for due in batches(verifications.unverified(connection, series)):
        verifications.drop_outdated_scores(connection, due)
        if pairs := verifications.unscored(connection, due, HORIZON):
            verifications.add_scores(connection, pairs, _measures(pairs))
        verifications.mark_verified(connection, due, latest_revision(connection))
        scored += sum(len(each.leads) for each in pairs)
    return scored


def _measures(pairs: Sequence[Unscored]) -> Floats:
    usual = {each.outlook: each.quantiles for each in pairs if each.model == "climatology"}
    observed = np.concatenate([each.observed for each in pairs])
    # The classes' limits are climatology's: without them there is no ranked score.
    reference = [usual.get(each.outlook, np.nan * each.quantiles) for each in pairs]
    quantiles = np.concatenate([each.quantiles for each in pairs])
    measures = score_pairs(quantiles, observed, np.concatenate(reference))
    mean = np.concatenate([each.mean for each in pairs])
    return np.column_stack([observed, mean, *(measures[name] for name in MEASURES)])
