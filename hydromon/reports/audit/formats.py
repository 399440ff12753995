"""The audit as a file."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.audit.days_seen import DaysSeen
from hydromon.reports.audit.groups import group_columns
from hydromon.reports.audit.pairs import Pairs
from hydromon.reports.audit.seasons import season_metrics
from hydromon.reports.audit.tables import audit_table
from hydromon.reports.spreadsheet import csv_bytes

FORMATS = ("csv", "json", "html", "pdf")
_ROWS_AT_ONCE = 50_000


def render_audit(
    pairs: Pairs | pd.DataFrame,
    *,
    format: str,
    by: Sequence[str],
    kind: str,
    language: str,
    issuer: str,
    made_at: datetime,
    overrides: Path | None = None,
    seasons: Pairs | pd.DataFrame | None = None,
    apart: Sequence[DaysSeen] = (),
) -> bytes:
    """CSV and JSON hold every score, the same in any language; HTML and PDF are the report.

    `apart` are the forecasts left out for having seen more of their first month, or less.
    """
    if format not in FORMATS:
        raise InputError(
            Message(
                "unknown format %(format)s: use %(choices)s",
                format=repr(format),
                choices=", ".join(FORMATS),
            )
        )
    pairs, seasons = Pairs.of(pairs), Pairs.of(pd.DataFrame() if seasons is None else seasons)
    if format == "csv":
        table = every_score(pairs, seasons, by)
        return csv_bytes(list(table.columns), _rows(table))
    if format == "json":
        table = every_score(pairs, seasons, by)
        document = {
            "issuer": issuer,
            "made_at": made_at.isoformat(),
            "kind": kind,
            "partly_seen": bool(pairs.seen),
            "by": group_columns(by),
            "scores": [dict(zip(table.columns, row, strict=True)) for row in _rows(table)],
        }
        return json.dumps(document, ensure_ascii=False, allow_nan=False).encode() + b"\n"

    # Only the report needs the drawing and printing libraries, which are slow to load.
    from hydromon.reports.audit.report import report_html
    from hydromon.reports.pdf import html_to_pdf

    html = report_html(pairs, seasons, apart, by, kind, language, issuer, made_at, overrides)
    return html_to_pdf(html, created=made_at) if format == "pdf" else html.encode()


def every_score(pairs: Pairs, seasons: Pairs, by: Sequence[str]) -> pd.DataFrame:
    """`audit_table`, then the seasons' rows; and the days seen, if any were."""
    table = audit_table(pairs, by)
    if len(more := season_metrics(seasons, by)):
        table = pd.concat([table, more], ignore_index=True)
    seen = pairs.seen
    return table.assign(days_seen_least=seen.least, days_seen_most=seen.most) if seen else table


def _rows(table: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    for first in range(0, len(table), _ROWS_AT_ONCE):
        part = table.iloc[first : first + _ROWS_AT_ONCE]
        yield from part.astype(object).where(part.notna(), None).itertuples(index=False, name=None)
