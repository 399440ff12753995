"""Who is worth comparing with whom, in a network too large to compare every pair."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import numpy.typing as npt

from hydromon.stats.series import Positions

Singles = npt.NDArray[np.float32]
Prints = npt.NDArray[np.uint32]

_TREES = 4
_LEAF = 256
_TURNS = 3
_MOST_SHARERS = 64


def kindred_groups(scores: Singles) -> Iterator[Positions]:
    """Groups of rows that move alike. Each row is in one group of each of several trees.

    A tree halves a group again and again across its main axis, as found in a few turns of the
    power method from a random start, so that trees cut in different places.
    """
    units = scores / np.maximum(np.linalg.norm(scores, axis=1, keepdims=True), 1)
    # In whole numbers all sums are exact, so that every processor makes the same groups.
    points = np.rint(100 * units)
    for tree in range(_TREES):
        yield from _halves(points, np.arange(len(points)), np.random.default_rng(tree))


def _halves(points: Singles, group: Positions, random: np.random.Generator) -> Iterator[Positions]:
    if len(group) <= _LEAF:
        yield np.sort(group)
        return
    members = points[group].astype(float)
    members -= np.rint(members.mean(0))
    places = random.choice([-1.0, 1.0], len(group))
    for _ in range(_TURNS):
        axis = places @ members
        places = members @ np.rint(100 * axis / max(np.abs(axis).max(), 1))
    ordered = group[np.argsort(places, kind="stable")]
    for half in np.array_split(ordered, 2):
        yield from _halves(points, half, random)


def sharers(prints: Prints) -> dict[int, set[int]]:
    """By column, the columns that have one of its fingerprints in the same row."""
    found = defaultdict(set)
    for row in prints:
        order = np.argsort(row, kind="stable")
        ordered = row[order]
        for value in np.unique(ordered[1:][(ordered[1:] == ordered[:-1]) & (ordered[1:] != 0)]):
            first, stop = ordered.searchsorted(value), ordered.searchsorted(value, "right")
            columns = order[first:stop].tolist()
            for column in columns:
                found[column].update(columns[:_MOST_SHARERS])
    return found
