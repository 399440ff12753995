"""Pick, from a whole network, the few stations that can say something about each one."""

from collections.abc import Iterator, Sequence

import numpy as np
import numpy.typing as npt
import pandas as pd

from hydromon.errors import InputError, NotFoundError
from hydromon.messages import Message
from hydromon.stats.series import Floats, month_index

Positions = npt.NDArray[np.intp]
Singles = npt.NDArray[np.float32]

MOST_NEIGHBOURS = 16
_MOST_TWINS = 2
_MOST_STAND_INS = 3
_BLOCK = 256


def shortlist(network: pd.DataFrame, stations: Sequence[str]) -> dict[str, list[str]]:
    """For each station, the columns of `network` worth passing to `check` and `fill`."""
    table = on_grid(network, "network")
    names = network.columns.tolist()
    positions = {name: position for position, name in enumerate(names)}
    if unknown := [station for station in stations if station not in positions]:
        raise NotFoundError(Message("the network has no station %(name)s", name=repr(unknown[0])))
    picked = pick(table, [positions[station] for station in stations])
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
    ordinals = np.asarray(month_index(frame.index, name).astype("int64"))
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


def pick(table: Floats, subjects: Sequence[int]) -> Iterator[Positions]:
    """Yield, for each subject column, the positions of its neighbours in the table's order."""
    known = ~np.isnan(table)
    if table.shape[1] <= MOST_NEIGHBOURS + 1:
        stocked = np.flatnonzero(known.any(0))
        yield from (stocked[stocked != subject] for subject in subjects)
        return
    present = known.astype(np.float32)
    scores = np.hstack([_scores(table[:, block]) for block in _blocks(table.shape[1])])
    squares = scores * scores
    prints = _fingerprints(table)
    for block in _blocks(len(subjects)):
        own = list(subjects[block])
        spreads = (squares[:, own].T @ present) * (present[:, own].T @ squares)
        correlation = (scores[:, own].T @ scores) / np.sqrt(np.maximum(spreads, 1))
        merit = correlation - 1 / np.sqrt(np.maximum(present[:, own].T @ present, 1))
        gaps = (np.logical_or.accumulate(known[:, own]) & ~known[:, own]).astype(np.float32)
        cover = gaps.T @ present
        for row, subject in enumerate(own):
            telling = prints[:, subject] != 0
            shared = (prints[telling] == prints[telling, subject, None]).sum(0, dtype=np.int16)
            yield _choose(subject, merit[row], cover[row], shared)


def _blocks(count: int) -> list[slice]:
    return [slice(start, start + _BLOCK) for start in range(0, count, _BLOCK)]


def _choose(subject: int, merit: Singles, cover: Singles, shared: Positions) -> Positions:
    """Stations with identical stretches, then those that span the gaps, then the most alike."""
    claims = (
        (shared, _MOST_TWINS),
        (np.maximum(merit, 0) ** 4 * cover, _MOST_STAND_INS),
        (merit, MOST_NEIGHBOURS),
    )
    chosen: list[int] = []
    for claim, most in claims:
        claim[subject] = 0
        best = np.argsort(-claim, kind="stable")[:most]
        chosen += best[claim[best] > 0].tolist()
    return np.sort(np.array(list(dict.fromkeys(chosen))[:MOST_NEIGHBOURS], dtype=np.intp))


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


def _fingerprints(table: Floats) -> npt.NDArray[np.uint32]:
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
