import numpy as np

from hydromon.models import fit
from hydromon.stats.series import LEVELS, QUANTILE_COLUMNS


def test_it_gives_the_weibull_quantiles_of_all_the_history(rivers):
    river = rivers["56994500"].loc["1950-03":"2010-07"]
    forecast = fit(river.iloc[:60], "climatology").forecast(history=river)
    for month, row in forecast.iterrows():
        same = river[river.index.month == month.month].dropna()
        expected = np.quantile(same, LEVELS, method="weibull")
        np.testing.assert_allclose(row[["mean", *QUANTILE_COLUMNS]], [same.mean(), *expected])


def test_a_month_never_seen_borrows_from_its_neighbours(rivers):
    river = rivers["26100000"].loc["2000":"2004"]
    forecast = fit(river[river.index.month != 3], "climatology").forecast()
    neighbours = river[river.index.month.isin([2, 4])]
    np.testing.assert_allclose(forecast.loc["2005-03", "mean"], neighbours.mean())
