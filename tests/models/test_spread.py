import numpy as np
import pytest

from hydromon.models.base import Record
from hydromon.models.spread import NORMAL_QUANTILES, Spread, backtest


def test_a_backtest_trains_and_forecasts_on_the_past_alone():
    trained_on = []

    def train(head):
        trained_on.append(len(head))
        return lambda record, ends, horizon: np.tile(record.values[ends - 1, None], horizon)

    errors = backtest(Record(np.arange(100.0), 0, "flow"), train, origins=20, refits=2, leads=3)
    assert trained_on == [80, 90]
    np.testing.assert_array_equal(errors[:-2], np.tile([1, 2, 3], (18, 1)))
    np.testing.assert_array_equal(errors[-1], [1, np.nan, np.nan])


@pytest.mark.parametrize("end", [0, 5])
def test_spread_learns_the_lead_and_the_season(end):
    months = (end + np.arange(2400)[:, None] + np.arange(12)) % 12
    sizes = np.where(months < 6, 2.0, 1.0) * np.linspace(1, 2, 12)
    errors = sizes * np.random.default_rng(0).normal(size=sizes.shape)
    offsets = Spread.from_errors(errors, end).offsets(start=2, horizon=13)
    for lead, size in [(0, 2 * 1), (6, 1 * 17 / 11), (12, 2 * 2)]:
        np.testing.assert_allclose(offsets[lead], size * NORMAL_QUANTILES, atol=0.3 * size)
