"""Keeping up with a record that a service gives by dates, and revises."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from hydromon.months import add_months, days_in, month_of, month_range, months_between
from hydromon.sources.download import NO_DOWNLOAD, Download
from hydromon.sources.service import Occasion
from hydromon.store.bookmarks import Bookmark

_OVERLAP_MONTHS = 3
_EMPTY_RECORD_MONTHS = 24
_WEEK = timedelta(7)


def is_sweep_due(bookmark: Bookmark, occasion: Occasion) -> bool:
    """Each week, as a month begins, and whenever the operator asks to go back."""
    last, today = bookmark.swept_on, occasion.today
    recent = last and month_of(today) <= last <= today < last + _WEEK
    return bool(not recent or occasion.since or bookmark.resume_from)


def day_spans(first: date, last: date, days: int) -> Iterator[tuple[date, date]]:
    for start in range(0, (last - first).days + 1, days):
        yield first + timedelta(start), min(first + timedelta(start + days - 1), last)


def month_named(period: str | None) -> date | None:
    """None unless it starts YYYY-MM."""
    try:
        return date.fromisoformat(f"{(period or '')[:7]}-01")
    except ValueError:
        return None


@dataclass(frozen=True)
class DatedRecord:
    """One series at a service. Downloads are of whole months, which are their periods."""

    occasion: Occasion
    ask: Callable[[date, date], Download]
    revised: Callable[[date, date], Iterable[str]]
    """The periods that were changed between two days, at most a year apart."""
    months_at_once: int
    held: Callable[[], date | None]
    """The last month that the installation has of it."""
    first: date
    last: date

    def downloads(self, bookmark: Bookmark) -> Iterator[Download]:
        is_new, today = bookmark.revisions_through is None, self.occasion.today
        bookmark.revisions_through = bookmark.revisions_through or today
        asked: set[date] = set()
        yield from self._onward(bookmark, asked)
        since = bookmark.revisions_through - timedelta(1)
        for first, last in day_spans(since, today, 365) if not is_new else ():
            # A notice may hold only the rows that changed, so their months are asked for whole.
            months = set(filter(None, map(month_named, self.revised(first, last)))) - asked
            while months:
                start = min(months)
                run = {each for each in months if months_between(start, each) < self.months_at_once}
                months -= run
                yield self._ask(start, max(run))
            bookmark.revisions_through = last

    def _onward(self, bookmark: Bookmark, asked: set[date]) -> Iterator[Download]:
        """From a little before the last data. Only a sweep goes on past a request with none."""
        occasion, is_sweep = self.occasion, is_sweep_due(bookmark, self.occasion)
        months = month_range(self._start(bookmark), month_of(min(self.last, occasion.today)))
        if is_sweep and months:
            # Saved first: once later months are stored, nothing else would tell where it began.
            bookmark.resume_from = months[0]
            yield NO_DOWNLOAD
        for at in range(0, len(months), self.months_at_once):
            run = months[at : at + self.months_at_once]
            download = self._ask(run[0], run[-1])
            asked.update(run)
            if last := month_named(download.last_period):
                bookmark.anchor = max(min(last, run[-1]), bookmark.anchor or date.min)
            bookmark.resume_from = add_months(run[-1], 1) if is_sweep else None
            yield download
            if not (last or is_sweep):
                break
        if is_sweep:
            lately = add_months(month_of(occasion.today), -_EMPTY_RECORD_MONTHS)
            bookmark.anchor = (
                bookmark.anchor or self.held() or max(lately, occasion.since or lately)
            )
            bookmark.resume_from, bookmark.swept_on = None, occasion.today

    def _start(self, bookmark: Bookmark) -> date:
        since, end = self.occasion.since, bookmark.anchor or self.held()
        usual = max(add_months(end, -_OVERLAP_MONTHS), month_of(self.first)) if end else None
        if bookmark.swept_on and usual:
            return min(since or date.max, bookmark.resume_from or usual)
        return since or bookmark.resume_from or usual or month_of(self.first)

    def _ask(self, first: date, last: date) -> Download:
        return self.ask(first, last.replace(day=days_in(last)))
