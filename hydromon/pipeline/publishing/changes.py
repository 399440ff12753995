"""Telling whether a bulletin needs a new revision, and what that revision must say has changed."""

from collections.abc import Iterator
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from hydromon.months import as_index, as_period
from hydromon.reports.bulletin import (
    Bulletin,
    BulletinChanged,
    Difference,
    Entry,
    ForecastChanged,
    StationChanged,
    ValueChanged,
)
from hydromon.store.network import Network

Contents = dict[str, Any]


def contents_of(bulletin: Bulletin, languages: tuple[str, ...], overrides: Path | None) -> Contents:
    """Digests of all that the bulletin is made from, except the time and the version."""
    files = sorted(path for path in overrides.rglob("*") if path.is_file()) if overrides else []
    look = (bulletin.issuer, bulletin.logo, bulletin.reference, bulletin.sources, languages)
    series: dict[str, Any] = {}
    for entry in bulletin.entries:
        series.setdefault(entry.station.code, {})[entry.variable] = _entry_digests(entry)
    contents = {"look": _digest(look, [path.read_bytes() for path in files]), "series": series}
    if words := bulletin.commentary:
        contents["commentary"] = _digest(sorted(words.texts.items()), words.signature)
    return contents


def changes_between(
    before: Contents,
    after: Contents,
    networks: dict[str, tuple[Network, Network]],
    month: date,
) -> list[Difference]:
    """`networks` holds each variable as the previous revision saw it, and as it is now."""
    parts: tuple[Literal["commentary", "look"], ...] = ("commentary", "look")
    changes: list[Difference] = [BulletinChanged(e) for e in parts if before.get(e) != after.get(e)]
    for station, variables in after["series"].items():
        if station not in before["series"]:
            changes.append(StationChanged(station, "added"))
            continue
        for variable, digests in variables.items():
            values = list(_values_changed(*networks[variable], station, month))
            earlier = before["series"][station].get(variable, {})
            differ = {part for part in digests if earlier.get(part, digests[part]) != digests[part]}
            changes += values
            changes += [StationChanged(station, "quality")] * ("data" in differ and not values)
            changes += [StationChanged(station, "facts")] * ("facts" in differ)
            if earlier.get("forecast") != digests["forecast"]:
                changes.append(ForecastChanged(station, variable))
    for station, variables in before["series"].items():
        for variable in sorted(variables.keys() - after["series"].get(station, {}).keys()):
            changes += (
                _values_changed(*networks[variable], station, month) if variable in networks else ()
            )
        changes += [StationChanged(station, "left")] * (station not in after["series"])
    if not changes and before != after:
        return [BulletinChanged("track_record")]
    return list(dict.fromkeys(changes))


def _entry_digests(entry: Entry) -> dict[str, str]:
    observed = entry.reported
    tables = {model: table.to_numpy().tobytes() for model, table in entry.forecasts.items()}
    # Left out where there is none, as in the digests of release 1.0.
    seen = [entry.days_seen] if entry.days_seen else []
    return {
        "data": _digest(
            observed.index.astype("int64").tolist(),
            observed["value"].tolist(),
            observed["quality"].tolist(),
        ),
        "forecast": _digest(sorted(tables.items()), entry.model, entry.no_forecast, *seen),
        "facts": _digest(entry.station, entry.low_threshold, entry.high_threshold, *entry.levels),
        "track_record": _digest(
            [
                (s.kind, s.lead, s.pairs, *["partly seen"] * s.partly_seen)
                for s in entry.track_record
            ]
        ),
    }


def _digest(*parts: object) -> str:
    """Editions keep these, so a change to how a part prints would revise every bulletin."""
    return sha256(repr(parts).encode()).hexdigest()[:16]


def _values_changed(old: Network, new: Network, station: str, month: date) -> Iterator[Difference]:
    before, after = _column(old, station).align(_column(new, station))
    differs = (
        (before != after) & (before.notna() | after.notna()) & (before.index <= as_period(month))
    )
    for changed, *values in zip(
        before.index[differs], before[differs], after[differs], strict=True
    ):
        known = (None if np.isnan(value) else value for value in values)
        yield ValueChanged(station, new.variable, changed, *known)


def _column(network: Network, station: str) -> pd.Series:
    if station in network.values:
        return network.values[station]
    return pd.Series(index=as_index([]), dtype=float)
