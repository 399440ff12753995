"""The bulletin's figures and phrases about one series, in the reader's language."""

from collections.abc import Sequence
from dataclasses import dataclass

from hydromon.months import month_of
from hydromon.reports.bulletin.inputs import Skill
from hydromon.reports.bulletin.outlook import Limit
from hydromon.reports.bulletin.profile import Profile
from hydromon.reports.bulletin.track_record import Grade, is_skilful, verdict_of
from hydromon.reports.maps import SYMBOLS
from hydromon.reports.translation import N_, Translator
from hydromon.stats.classes import Lean, Rank
from hydromon.stats.indicators import INDEX_NAMES
from hydromon.stats.low_flows import LOW_FLOW_NAMES
from hydromon.stats.scores.comparison import MIN_ORIGINS
from hydromon.stats.series import LEVELS

NAMES_LISTED = 3

_SHORT_CLASSES = {
    "much_below": N_("much below"),
    "below": N_("below"),
    "normal": N_("normal"),
    "above": N_("above"),
    "much_above": N_("much above"),
    None: N_("not ranked"),
}
_LIMITS = {"dry": N_("No flow"), "low": N_("Low threshold"), "high": N_("High threshold")}
_VERDICTS = {
    "few": N_("too few pairs to judge"),
    "worse": N_("worse than climatology"),
    "none": N_("no proven skill"),
    "some": N_("skill at some stations only"),
    "slight": N_("slight skill"),
    "moderate": N_("moderate skill"),
    "good": N_("good skill"),
}


@dataclass(frozen=True)
class Wording:
    t: Translator
    ambiguous: frozenset[str]
    """Names that more than one station bears."""
    mixed: bool
    """Whether the bulletin has more than one variable."""

    def station(self, series: Profile) -> str:
        label = series.station.label
        return f"{label} ({series.station.code})" if label in self.ambiguous else label

    def series(self, series: Profile) -> str:
        name = self.station(series)
        return f"{name} · {self.t.variable(series.entry.variable)}" if self.mixed else name

    def stations(self, found: Sequence[Profile], among: Sequence[Profile]) -> str:
        """A, B and C, or the largest rivers and how many more.

        Where only some of a station's series were found, each is named with its variable.
        """
        partly = {series.station.code for series in set(among) - set(found)}
        if len(found) > NAMES_LISTED + 1:
            found = sorted(found, key=lambda series: -series.mean_flow)
        named = (self._on_river(s, s.station.code in partly) for s in found)
        names = list(dict.fromkeys(named))
        if len(names) > NAMES_LISTED + 1:
            more = self.t.gettext("%(count)s more", count=self.t.number(len(names) - NAMES_LISTED))
            names = [*names[:NAMES_LISTED], more]
        return self.t.join(names)

    def value(self, series: Profile, value: float | None) -> str:
        """To the series' decimals, with one more for a dry month's value, which would vanish."""
        small = value is not None and 0.05 <= value * 10**series.decimals < 9.95
        extra = small and not series.variable.signed
        return self.t.number(value, series.decimals + extra)

    def measure(self, series: Profile, value: float) -> str:
        return f"{self.value(series, value)}\N{NO-BREAK SPACE}{series.variable.unit}"

    def span(self, series: Profile, low: float, high: float) -> str:
        ends = self.value(series, low), self.value(series, high)
        if low < 0:  # A dash would run into the minus signs.
            return self.t.gettext("%(low)s to %(high)s", low=ends[0], high=ends[1])
        return "\N{NO-BREAK SPACE}–\N{NO-BREAK SPACE}".join(ends)

    def chance(self, probability: float) -> str:
        """A forecast's quantiles say nothing finer about its tails."""
        if probability < LEVELS[0]:
            return "<3%"
        if probability > LEVELS[-1]:
            return ">97%"
        return self.t.percent(min(max(probability, 0.03), 0.97))

    def symbol(self, class_name: str | None) -> str:
        return SYMBOLS[class_name] if class_name else "·"

    def short_class(self, class_name: str | None) -> str:
        return self.t.gettext(_SHORT_CLASSES[class_name])

    def limit(self, limit: Limit) -> str:
        return self.t.gettext(_LIMITS[limit.name]) if limit.name in _LIMITS else limit.name

    def limit_value(self, series: Profile, limit: Limit) -> str:
        """A threshold as the operator gave it; a low flow to three figures."""
        return self.t.exact(limit.value) if limit.is_threshold else self.t.number(limit.value)

    def verdict(self, verdict: Grade) -> str:
        return self.t.gettext(_VERDICTS[verdict])

    def kinds(self, kind: str, partly_seen: bool = False) -> str:
        t = self.t
        if not partly_seen:
            return t.gettext("issued forecasts") if kind == "issued" else t.gettext("hindcasts")
        if kind == "issued":
            return t.gettext("issued forecasts that saw part of their first month")
        return t.gettext("hindcasts that saw part of their first month")

    def previous_kind(self, series: Profile) -> str:
        kind, day = self.t.kind(series.entry.previous_kind), series.entry.previous_days_seen
        if not day:
            return kind
        seen = self.t.date(month_of(series.month).replace(day=day))
        return self.t.gettext("%(kind)s, with data up to %(day)s", kind=kind, day=seen)

    def part_seen(self, network: Sequence[Profile]) -> str:
        """That forecasts have seen part of their first month: which, and how far. Or nothing."""
        t = self.t
        forecast = [series for series in network if series.outlooks]
        days = [series.last_day_seen for series in forecast if series.last_day_seen]
        if not days:
            return ""
        values = {"month": t.month(days[0]), "day": t.date(max(days))}
        if len(forecast) == 1:
            said = t.gettext("The forecast has seen part of %(month)s, up to %(day)s.", **values)
        elif len(days) == len(forecast):
            said = t.gettext("The forecasts have seen part of %(month)s, up to %(day)s.", **values)
        else:
            said = t.gettext(
                "%(count)s of the %(total)s forecasts saw part of %(month)s, up to %(day)s.",
                count=t.number(len(days)),
                total=t.number(len(forecast)),
                **values,
            )
        fewer = t.gettext("Some saw fewer days: each station's page says how many.")
        caveat = t.gettext("That month's figure is thus partly observation, not foresight.")
        return " ".join([said, *[fewer] * (min(days) < max(days)), caveat])

    def rank(self, rank: Rank) -> str:
        """Counted from the nearer end: 3rd lowest of 80."""
        t, place = self.t, min(rank.lowest, rank.highest)
        values = {"place": self._ordinal(place), "count": rank.count}
        if rank.lowest <= rank.highest:
            first = t.gettext("lowest of %(count)s", **values)
            later = t.gettext("%(place)s lowest of %(count)s", **values)
        else:
            first = t.gettext("highest of %(count)s", **values)
            later = t.gettext("%(place)s highest of %(count)s", **values)
        if place > 1:
            return later
        return t.gettext("%(rank)s, tied", rank=first) if rank.tied else first

    def skill(self, rows: Sequence[Skill]) -> str:
        """A series' track record in a sentence."""
        t = self.t
        if all(verdict_of(row) == "few" for row in rows):
            few = t.gettext("There are too few pairs to judge this station's forecasts.")
            return f"{few} {self.enough_pairs()}"
        if leads := [row.lead for row in rows if is_skilful(row)]:
            said = t.ngettext(
                "Forecasts have beaten climatology at %(leads)s month ahead.",
                "Forecasts have beaten climatology at %(leads)s months ahead.",
                max(leads),
                leads=self._leads(leads),
            )
            if len(leads) < len(rows):
                said += " " + t.gettext("At other leads they have no proven skill.")
            return said
        if verdict_of(rows[0]) == "worse":
            return t.gettext(
                "Forecasts have done worse than climatology here: trust the season's usual range."
            )
        return t.gettext(
            "Forecasts have no proven skill here: the season's usual range may be as good a guide."
        )

    def gaps(self, series: Profile) -> list[str]:
        """What is late or missing about a series, in sentences."""
        said = (
            *(self._lateness(series), self._doubt(series)),
            *(self._absence(series), self._fallback(series)),
        )
        return [sentence for sentence in said if sentence]

    def marks(self, series: Profile) -> list[str]:
        """How many recent values are not good observations, and how many flags are open."""
        t, count = self.t, series.count_recent
        filled, suspect, bad = count("filled"), count("suspect"), count("bad")
        flags = series.entry.open_flags
        counted = [
            (filled, t.ngettext("%(num)s month filled", "%(num)s months filled", filled)),
            (suspect, t.ngettext("%(num)s value suspect", "%(num)s values suspect", suspect)),
            (bad, t.ngettext("%(num)s value rejected", "%(num)s values rejected", bad)),
            (flags, t.ngettext("%(num)s flag open", "%(num)s flags open", flags)),
        ]
        said = [text for number, text in counted if number]
        return [f"{t.join(said)}."] if said else []

    def lean(self, lean: Lean) -> str:
        said = self.t.lean(lean.name)
        return said if lean.name == "no_lean" else f"{said} ({self.chance(lean.chance)})"

    def indicators(self, series: Profile) -> list[str]:
        """Low flows, drought and alert levels, a sentence each."""
        t, found, unit = self.t, series.entry.indicators, series.variable.unit
        said = []
        if lows := [
            f"{LOW_FLOW_NAMES[name]} = {t.number(value)}" for name, value in found.low_flows.items()
        ]:
            said.append(
                t.gettext("Daily low flows: %(flows)s %(unit)s.", flows="; ".join(lows), unit=unit)
            )
        below = {name: days.in_month for name, days in found.days_below.items() if days.in_month}
        if counts := [f"{days} ({LOW_FLOW_NAMES[name]})" for name, days in below.items()]:
            said.append(
                t.gettext("Days of the month under them: %(counts)s.", counts="; ".join(counts))
            )
        if found.indices:
            name = INDEX_NAMES[series.variable.name].upper()
            parts = (
                f"{name}-{scale} = {t.number(index, 1)}, {t.drought(found.grades[scale])}"
                for scale, index in found.indices.items()
            )
            said.append(f"{'; '.join(parts)}.")
        for level in found.reached:
            values = {"level": level.name, "value": t.exact(level.value), "unit": unit}
            said.append(t.gettext("It reached the level %(level)s (%(value)s %(unit)s).", **values))
        return said

    def enough_pairs(self) -> str:
        return self.t.gettext(
            "It takes forecasts from %(count)s months, each with its outcome.", count=MIN_ORIGINS
        )

    def _on_river(self, series: Profile, with_variable: bool) -> str:
        name, river = self.station(series), series.station.river
        name = f"{name} ({river})" if river and name == series.station.name else name
        return (
            f"{name} · {self.t.variable(series.variable.name)}"
            if with_variable and self.mixed
            else name
        )

    def _lateness(self, series: Profile) -> str:
        if series.last_report is None:
            return self.t.gettext("No usable observations.")
        if not series.months_late:
            return ""
        month = self.t.month(series.last_report.month)
        if series.silent:
            return self.t.gettext("Last observed in %(month)s.", month=month)
        return self.t.ngettext(
            "Last observed in %(month)s, %(num)s month behind.",
            "Last observed in %(month)s, %(num)s months behind.",
            series.months_late,
            month=month,
        )

    def _doubt(self, series: Profile) -> str:
        last = series.last_report
        if last is None or last.counts or series.silent:
            return ""
        month = self.t.month(last.month)
        if last.state == "bad":
            return self.t.gettext("The value for %(month)s was rejected.", month=month)
        return self.t.gettext(
            "The value for %(month)s, %(value)s, is suspect. Until it is accepted it has no class"
            " or rank, and the forecast believes it only as far as is plausible.",
            month=month,
            value=self.measure(series, last.value),
        )

    def _absence(self, series: Profile) -> str:
        t, missing = self.t, series.entry.no_forecast
        if series.outlooks:
            return ""
        if missing is None:
            return t.gettext("No forecast.")
        if missing.reason == "silent":
            silent = t.gettext("No forecast: the station is silent.")
            return silent if series.silent else t.gettext("No forecast.")
        if missing.reason == "too_short":
            return t.gettext("No forecast: the record is too short.")
        return _with_detail(t.gettext("No forecast: the models failed"), t.say(missing.detail))

    def _fallback(self, series: Profile) -> str:
        entry = series.entry
        if entry.fallback is None or entry.model is None:
            return ""
        said = self.t.gettext(
            "%(model)s stands in for %(replaced)s",
            model=self.t.model(entry.model),
            replaced=self.t.model(entry.fallback.replaces),
        )
        if entry.fallback.failure.cause == "failed":
            return _with_detail(said, self.t.say(entry.fallback.failure.detail))
        said = _with_detail(said, self.t.gettext("the record is too short"))
        if entry.model == "climatology":
            said += " " + self.t.gettext("With so few years, the ranges are only a rough guide.")
        return said

    def _ordinal(self, place: int) -> str:
        endings = {"one": "st", "two": "nd", "few": "rd"}
        ending = endings.get(self.t.locale.ordinal_form(place), "th")
        return f"{place}{ending if self.t.language == 'en' else 'º'}"

    def _leads(self, leads: list[int]) -> str:
        """1 to 4 and 9."""
        starts = [lead for lead in leads if lead - 1 not in leads]
        ends = [lead for lead in leads if lead + 1 not in leads]
        parts: list[str] = []
        for start, end in zip(starts, ends, strict=True):
            if end - start > 1:
                parts.append(self.t.gettext("%(low)s to %(high)s", low=start, high=end))
            else:
                parts += map(str, range(start, end + 1))
        return self.t.join(parts)


def _with_detail(sentence: str, detail: str) -> str:
    """A failure's own message can run to a page: its start is enough here."""
    detail = " ".join(detail.split()).rstrip(".")
    detail = detail if len(detail) <= 160 else f"{detail[:160]}…"
    return f"{sentence} ({detail})." if detail else f"{sentence}."
