"""Small files to ingest, and ways to read the record back."""

import numpy as np
import pandas as pd

from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.record import exports
from hydromon.pipeline.selection import select_series
from hydromon.store.deliveries import list_deliveries
from hydromon.store.stations import stations_by_code


def river(first="2000-01", last="2011-12", seed=0):
    """Seasonal, persistent flows. The same seed gives the same values, whatever `last` is."""
    months = pd.period_range(first, last, freq="M")
    shocks = np.random.default_rng(seed).normal(0, 0.2, len(months))
    anomalies = pd.Series(shocks).ewm(alpha=0.4).mean().to_numpy() * 2
    season = np.cos(2 * np.pi * np.asarray(months.month) / 12)
    return pd.Series(np.round(100 * np.exp(0.6 * season + anomalies), 3), months)


def table(records):
    """A long CSV from {station: {month: value}}; a Series serves as the inner mapping."""
    rows = [
        (station, str(month), value)
        for station, values in records.items()
        for month, value in values.items()
        if not np.isnan(value)
    ]
    return pd.DataFrame(rows, columns=["station", "month", "value"]).to_csv(index=False).encode()


def deliver(work, records, name="flows.csv", **options):
    return ingest(work, table(records), name, **options)


def observations(work, known_at=None):
    """The exported record, indexed by station and month."""
    rows = exports.observation_rows(work.installation, select_series(work.installation), known_at)
    return pd.DataFrame(rows, columns=exports.OBSERVATION_HEADER).set_index(["station", "month"])


def forecasts(work):
    rows = exports.forecast_rows(work.installation, select_series(work.installation))
    return pd.DataFrame(rows, columns=exports.FORECAST_HEADER)


def days(work, known_at=None):
    """The exported days, indexed by variable and date."""
    rows = exports.day_rows(work.installation, select_series(work.installation), known_at)
    return pd.DataFrame(rows, columns=exports.DAY_HEADER).set_index(["variable", "date"])


def dated(values, start="2021-04-01", step="D", heading="flow (m3/s)", station="a"):
    """A table of one series, with a row at each step. None is an absent row."""
    stamps = pd.date_range(start, periods=len(values), freq=step)
    texts = stamps.strftime("%Y-%m-%d" if step == "D" else "%Y-%m-%d %H:%M")
    rows = (
        f"{station},{when},{v}\n" for when, v in zip(texts, values, strict=True) if v is not None
    )
    return f"station,date,{heading}\n{''.join(rows)}".encode()


def curve(first="01/01/2020", last="31/12/2022", a=10):
    """HidroWeb's file for station 00048000: a(H − 1)², from 100 to 500 cm."""
    return (
        "EstacaoCodigo;NivelConsistencia;PeriodoValidadeInicio;PeriodoValidadeFim;CotaMaxima;"
        "CotaMinima;TipoCurva;TipoEquacao;CoefA;CoefH0;CoefN\n"
        f"48000;2;{first};{last};500,0;100,0;1;1;{a};1,0;2,0\n"
    ).encode()


def deliveries(work):
    """The oldest first."""
    with work.database.snapshot() as connection:
        return list_deliveries(connection)[::-1]


def stations(work):
    with work.database.snapshot() as connection:
        return stations_by_code(connection)
