"""The first page's summary by basin or, where there is one basin or none, by river."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from hydromon.reports.bulletin.profile import Profile
from hydromon.stats.classes import CLASSES, Lean, lean_of
from hydromon.text import folded

MOST_ROWS = 14


@dataclass(frozen=True)
class BasinRow:
    name: str
    variable: str
    stations: int
    class_name: str | None
    """That of its middle station; of two, the one nearer normal."""
    percent_of_normal: float | None
    """The median."""
    lean: Lean | None
    """Of its stations' mean chances."""
    has_reported: bool


@dataclass(frozen=True)
class BasinSummary:
    by_basin: bool
    rows: list[BasinRow]
    omitted: int


def summarise_basins(network: Sequence[Profile]) -> BasinSummary:
    """Those with most stations, and then most water, if there is no room for all."""
    live = [one for one in network if not one.silent]
    by_basin = len({one.station.basin for one in live} - {None}) > 1
    groups: dict[tuple[str, str], list[Profile]] = defaultdict(list)
    for one in live:
        station = one.station
        name = (by_basin and station.basin) or station.river or station.label
        groups[name, one.variable.name].append(one)
    largest = sorted(
        groups, key=lambda key: (-len(groups[key]), -max(e.mean_flow for e in groups[key]))
    )
    shown = sorted(largest[:MOST_ROWS], key=lambda key: (folded(key[0]), key))
    rows = [_row(*key, groups[key]) for key in shown] if len(live) > 1 else []
    return BasinSummary(by_basin, rows, len(largest[MOST_ROWS:]))


def _row(name: str, variable: str, members: list[Profile]) -> BasinRow:
    now = [one.current for one in members if one.current]
    ranks = [CLASSES.index(each.class_name) - 2 for each in now if each.class_name]
    percents = [each.percent_of_normal for each in now if each.percent_of_normal is not None]
    seasons = [one.next_season for one in members if one.next_season]
    odds = [(each.probabilities, each.normal.shares) for each in seasons if each.normal]
    return BasinRow(
        name,
        variable,
        len(members),
        CLASSES[int(median(ranks)) + 2] if ranks else None,
        median(percents) if percents else None,
        lean_of(*np.mean(np.array(odds), axis=0)) if odds else None,
        bool(now),
    )
