"""The bulletin's maps of one variable: how the month was, and how the next three lean."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hydromon.reports.bulletin.profile import Profile
from hydromon.reports.bulletin.wording import Wording
from hydromon.reports.maps import Dot, NetworkMap, map_of

_SIZE = (330, 235)


@dataclass(frozen=True)
class MapPair:
    variable: str
    map: NetworkMap
    now: list[Dot]
    ahead: list[Dot]
    left_out: str
    """Which stations they do not show, and why; empty if they show all."""

    def counts(self, dots: list[Dot]) -> Counter[str]:
        return Counter(dots[place.number].kind for place in self.map.places)


def maps_of(network: Sequence[Profile], words: Wording) -> list[MapPair]:
    """The variable that most stations have comes first."""
    pairs = []
    for variable, _ in Counter(
        one.variable.name for one in network if not one.silent
    ).most_common():
        own = [one for one in network if one.variable.name == variable]
        shown = [one for one in own if not one.silent]
        if drawn := map_of([one.station for one in shown], _SIZE):
            now, ahead = ([dot(one, words) for one in shown] for dot in (_now, _ahead))
            pairs.append(MapPair(variable, drawn, now, ahead, _left_out(own, words)))
    return pairs


def _now(series: Profile, words: Wording) -> Dot:
    t, status = words.t, series.current
    said = t.class_name(status.class_name) if status else t.gettext("no value")
    kind = status.class_name or "unranked" if status else "blank"
    return Dot(kind, f"{words.station(series)}: {said}")


def _ahead(series: Profile, words: Wording) -> Dot:
    lean = series.lean
    said = words.lean(lean) if lean else words.t.gettext("no outlook")
    return Dot(lean.name if lean else "blank", f"{words.station(series)}: {said}")


def _left_out(network: Sequence[Profile], words: Wording) -> str:
    t, said = words.t, []
    if lost := [one for one in network if not (one.silent or one.station.is_located)]:
        names = words.stations(lost, network)
        said.append(
            t.gettext("Not on the maps, for want of a position: %(stations)s.", stations=names)
        )
    if silent := [one for one in network if one.silent]:
        names = words.stations(silent, network)
        said.append(t.gettext("Left off the maps as silent: %(stations)s.", stations=names))
    return " ".join(said)
