"""Pick, from a whole network, the few stations that can say something about each one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.months import ordinals_of
from hydromon.quality.likeness import Prints, Singles, kindred_groups, sharers
from hydromon.stats.series import Floats, Positions, month_index

Claims = npt.NDArray[np.int64]

LARGE_NETWORK = 1024
MOST_NEIGHBOURS = 16
_MOST_TWINS = 2
_MOST_STAND_INS = 3
_BLOCK = 256
_LAST = 2**32 - 1


def shortlist(
    network: pd.DataFrame, stations: Sequence[str], *, exhaustive: bool = False
) -> dict[str, list[str]]:
    """For each station, the columns of `network` worth passing to `check` and `fill`."""
    table = on_grid(network, "network")
    names = network.columns.tolist()
    positions = {name: position for position, name in enumerate(names)}
    if unknown := [station for station in stations if station not in positions]:
        raise NotFoundError(Message("the network has no station %(name)s", name=repr(unknown[0])))
    picked = pick(table, [positions[station] for station in stations], exhaustive=exhaustive)
    return {
        station: [names[position] for position in chosen]
        for station, chosen in zip(stations, picked, strict=True)
    }


def on_grid(frame: pd.DataFrame, name: str, span: range | None = None) -> Floats:
    """A row for each month ordinal of `span` (by default the frame's own), NaN where unknown."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            Message(
                "%(name)s must be a pandas DataFrame, not %(type)s",
                name=name,
                type=type(frame).__name__,
            )
        )
    if frame.empty:
        return np.full((len(span or ()), frame.shape[1]), np.nan)
    ordinals = ordinals_of(month_index(frame.index, name))
    span = span or range(ordinals.min(), ordinals.max() + 1)
    try:
        values = frame.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(
            Message("%(name)s must hold numbers: %(error)s", name=name, error=error)
        ) from None
    inside = (ordinals >= span.start) & (ordinals < span.stop)
    table = np.full((len(span), values.shape[1]), np.nan)
    table[ordinals[inside] - span.start] = values if inside.all() else values[inside]
    table[np.isinf(table)] = np.nan
    return table


def pick(
    table: Floats, subjects: Sequence[int], *, exhaustive: bool = False
) -> Iterator[Positions]:
    """Yield, for each subject column, the positions of its neighbours in the table's order.

    In a large network only likely ones are compared, unless it is to be `exhaustive`.
    """
    if table.shape[1] <= MOST_NEIGHBOURS + 1:
        stocked = np.flatnonzero(~np.isnan(table).all(0))
        yield from (stocked[stocked != subject] for subject in subjects)
        return
    traits, everyone = _Traits(table), np.arange(table.shape[1])
    twins = sharers(traits.prints)
    is_small = exhaustive or table.shape[1] <= LARGE_NETWORK
    is_subject = np.isin(everyone, subjects)
    claims = defaultdict(list)
    for group in [everyone] if is_small else kindred_groups(traits.scores):
        asking = group[is_subject[group]]
        for block in _blocks(len(asking)):
            for subject, *claim in zip(
                asking[block].tolist(), *traits.claims(asking[block], group), strict=True
            ):
                claims[subject].append(claim)
    for subject in subjects:
        stand_ins, alike = (np.concatenate(each) for each in zip(*claims[subject], strict=True))
        chosen = [
            *_best(traits.shared(subject, twins.get(subject, set())), _MOST_TWINS),
            *_best(stand_ins, _MOST_STAND_INS),
            *_best(alike, MOST_NEIGHBOURS),
        ]
        yield np.sort(np.array(list(dict.fromkeys(chosen))[:MOST_NEIGHBOURS], dtype=np.intp))


class _Traits:
    """What stations are compared by. A claim is a strength and a position, as one sortable key."""

    def __init__(self, table: Floats) -> None:
        self.known = np.ascontiguousarray(~np.isnan(table.T))
        self.scores = np.vstack([_scores(table[:, block]).T for block in _blocks(table.shape[1])])
        self.prints = _fingerprints(table)

    def claims(self, subjects: Positions, others: Positions) -> tuple[Claims, Claims]:
        """For each subject: the best to span its gaps, and the most alike."""
        known, own, theirs = self.known[subjects], self.scores[subjects], self.scores[others]
        here, there = known.astype(np.float32), self.known[others].astype(np.float32)
        spreads = ((own * own) @ there.T) * (here @ (theirs * theirs).T)
        correlation = (own @ theirs.T) / np.sqrt(np.maximum(spreads, 1))
        merit = correlation - 1 / np.sqrt(np.maximum(here @ there.T, 1))
        merit = np.where(subjects[:, None] == others, 0, np.maximum(merit, 0))
        cover = (np.logical_or.accumulate(known, axis=1) & ~known).astype(np.float32) @ there.T
        return (
            np.sort(_as_claims(merit**4 * cover, others))[:, -_MOST_STAND_INS:].copy(),
            np.sort(_as_claims(merit, others))[:, -MOST_NEIGHBOURS:].copy(),
        )

    def shared(self, subject: int, twins: set[int]) -> Claims:
        """By how many stretches each has in common with the subject."""
        others, own = np.array(list(twins - {subject}), np.intp), self.prints[:, [subject]]
        counts = ((self.prints[:, others] == own) & (own != 0)).sum(0)
        return _as_claims(counts.astype(np.float32), others)


def _as_claims(strengths: Singles, positions: Positions) -> Claims:
    """Positive floats sort as their bits do. Of equals, the first position is the best."""
    return np.asarray(strengths.view(np.int32).astype(np.int64) << 32 | _LAST - positions)


def _best(claims: Claims, most: int) -> list[int]:
    strongest = sorted(set(claims.tolist()), reverse=True)[:most]
    return [_LAST - (claim & _LAST) for claim in strongest if claim > _LAST]


def _blocks(count: int) -> list[slice]:
    return [slice(start, start + _BLOCK) for start in range(0, count, _BLOCK)]


def _scores(table: Floats) -> Singles:
    """Seasonal anomalies, zero in gaps, as small whole numbers.

    Their sums of products are then exact, so no ranking depends on how the work was split.
    """
    months, width = table.shape
    years = np.full((-(-months // 12) * 12, width), np.nan, np.float32)
    years[:months] = np.cbrt(np.clip(table, -1e9, 1e9).astype(np.float32))
    years = years.reshape(-1, 12, width)
    known = ~np.isnan(years)
    count = np.maximum(known.sum(0, dtype=np.float32), 1)
    years[~known] = 0
    anomalies = (years - years.sum(0) / count) * known
    spread = np.abs(anomalies).sum(0) / count
    anomalies /= spread + spread.mean(0) + 1e-6
    scores: Singles = np.rint(20 * np.clip(anomalies, -2, 2)).reshape(-1, width)[:months]
    return scores


def _fingerprints(table: Floats) -> Prints:
    """A hash of every third window of four months; zero where it is flat or has a gap.

    Any six months that two stations share hold one such window.
    """
    windows = [table[start : len(table) - 3 + start : 3] for start in range(4)]
    mixed = np.zeros(windows[-1].shape, np.uint64)
    if len(table) < 4:
        return mixed.astype(np.uint32)
    for window in windows:
        bits = window.view(np.uint64)
        mixed = (mixed + (bits ^ (bits >> np.uint64(32)))) * np.uint64(0x9E3779B97F4A7C15)
    varied = np.ptp(windows, axis=0) > 0
    return np.where(varied, mixed >> np.uint64(32), 0).astype(np.uint32)
