"""Small networks whose every figure can be worked out by hand."""

import html
import re
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest

from hydromon.reports.bulletin import Bulletin, Entry
from hydromon.reports.bulletin.render import render_bulletin
from hydromon.station import Station
from hydromon.stats.series import FORECAST_COLUMNS, LEVELS

MONTH = pd.Period("2021-12")


class Make:
    month = MONTH

    def record(self, latest=150.0, first="1991-01", last=MONTH):
        """In every month, 1991 has 105, 1992 has 115, and so on to 395 in 2020: a mean of 250."""
        months = pd.period_range(first, last, freq="M")
        values = np.where(months.year <= 2020, 105.0 + 10 * (months.year - 1991), 250.0)
        values[-1] = latest
        columns = {"origin": "observed", "quality": "good", "test": None}
        return pd.DataFrame({"value": values, **columns, "lower": np.nan, "upper": np.nan}, months)

    def forecast(self, low, high, origin=MONTH):
        """Uniform between two values, in each of twelve months."""
        row = [(low + high) / 2, *(low + LEVELS * (high - low))]
        months = pd.period_range(origin + 1, periods=12, freq="M")
        return pd.DataFrame([row] * 12, index=months, columns=FORECAST_COLUMNS)

    def entry(self, name="Colatina", *, origin=MONTH, station=None, **fields):
        ranges = {"combined": (100, 200), "ssa": (0, 1554), "sarima": (0, 1776)}
        defaults = {
            "variable": "flow",
            "record": self.record(last=origin),
            "forecasts": {model: self.forecast(*ends, origin) for model, ends in ranges.items()},
            "model": "combined",
        }
        return Entry(station=station or Station(f"code {name}", name), **defaults | fields)

    def bulletin(self, *entries, **fields):
        moment = datetime(2022, 1, 5, 12, tzinfo=UTC)
        return Bulletin(
            month=MONTH,
            issued_at=moment,
            data_cutoff=moment,
            entries=entries,
            version="1",
            **fields,
        )

    def text(self, *entries, language="en", overrides=None, **fields):
        """What a reader sees of the HTML, with single spaces between cells."""
        files = render_bulletin(self.bulletin(*entries, **fields), [language], overrides=overrides)[
            language
        ]
        body = files["html"].decode().partition("<body>")[2]
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


@pytest.fixture(scope="session")
def make():
    return Make()
