"""Stretches of months that are identical at two stations, and which of the two is the copy."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from hydromon.quality.evidence import gather_evidence
from hydromon.quality.panel import Panel
from hydromon.quality.repeats import without_faults
from hydromon.quality.verdicts import BAD, GOOD, SUSPECT, Verdicts
from hydromon.stats.series import Floats, Positions

_LEAST_STRETCH = 6
_YEAR = 12


def copied(panel: Panel) -> Verdicts:
    """Bad if the stretch suits only the other station, good if only this one, else suspect.

    Twins, equal through most of their records, may be so by design: only a year is marked.
    """
    verdicts = np.full(len(panel.values), GOOD)
    for column, stretches in _shared_stretches(panel):
        other = replace(panel, values=panel.neighbours[:, column])
        shared = np.concatenate(stretches)
        if len(shared) > 0.8 * (panel.known & other.known).sum():
            stretches = [shared if _misfit(panel, shared) > 3 else shared[:_YEAR]]
        for months in stretches:
            verdict = _blame(_misfit(panel, months), _misfit(other, months))
            verdicts[months] = np.maximum(verdicts[months], verdict)
    return verdicts


def without_echoes(panel: Panel) -> Panel:
    """Blank the neighbours where they merely repeat the record, which confirms nothing."""
    neighbours = panel.neighbours.copy("F")
    for column, stretches in _shared_stretches(panel):
        neighbours[np.concatenate(stretches), column] = np.nan
    return replace(panel, neighbours=neighbours)


def without_copying_neighbours(panel: Panel) -> Panel:
    """Blank each neighbour where it is certainly a copy of another station."""
    stations = np.column_stack([panel.neighbours, panel.values])
    neighbours = panel.neighbours.copy()
    for column, values in enumerate(panel.neighbours.T):
        neighbour = replace(panel, values=values, neighbours=np.delete(stations, column, 1))
        neighbours[copied(neighbour) == BAD, column] = np.nan
    return replace(panel, neighbours=neighbours)


def _shared_stretches(panel: Panel) -> Iterator[tuple[int, list[Positions]]]:
    equal = np.where(panel.values, panel.values, np.nan) == panel.neighbours.T
    columns = np.flatnonzero(equal) // max(len(panel.values), 1)
    for column in np.flatnonzero(np.bincount(columns) >= _LEAST_STRETCH - 1):
        if stretches := _stretches(panel.values, panel.neighbours[:, column]):
            yield int(column), stretches


def _stretches(ours: Floats, theirs: Floats) -> list[Positions]:
    """Runs of equal months, across gaps, too varied for this pair to match by chance."""
    months = np.flatnonzero(~np.isnan(ours) & ~np.isnan(theirs))
    equal, wet = ours[months] == theirs[months], ours[months] != 0
    padded = np.concatenate([[False], equal, [False]])
    starts, stops = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).T
    long = stops - starts >= _LEAST_STRETCH
    if not long.any():
        return []
    by_chance = (equal & wet).sum() - sum(
        wet[start:stop].sum() for start, stop in zip(starts[long], stops[long], strict=True)
    )
    chance = (by_chance + 1) / (by_chance + (~equal).sum() + 30)
    needed = max(-7 / math.log10(chance), 4)
    runs = [months[start:stop] for start, stop in zip(starts[long], stops[long], strict=True)]
    return [run for run in runs if np.count_nonzero(np.unique(ours[run])) >= needed]


def _misfit(station: Panel, months: Positions) -> float:
    """The stretch's median distance from the rest of a record, in standard deviations."""
    stretch = np.zeros(len(station.values), bool)
    stretch[months] = True
    rest = without_faults(station.without(stretch))
    if rest.known.sum() < 2 * _YEAR:
        return math.nan
    evidence = gather_evidence(replace(rest, neighbours=rest.neighbours[:, :0]))
    departures = evidence.transform.forward(station.values[months]) - evidence.usual.centre[months]
    return float(np.median(np.abs(departures) / evidence.usual.spread[months]))


def _blame(our_misfit: float, their_misfit: float) -> int:
    if our_misfit > 3 and our_misfit > 2.5 * their_misfit:
        return BAD
    if their_misfit > 2 and their_misfit > 2 * our_misfit:
        return GOOD
    return SUSPECT
