"""The audit as a file."""

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.reports.audit.days_seen import DaysSeen, days_seen_in
from hydromon.reports.audit.groups import group_columns
from hydromon.reports.audit.seasons import season_metrics
from hydromon.reports.audit.tables import audit_table
from hydromon.reports.spreadsheet import csv_bytes

FORMATS = ("csv", "json", "html", "pdf")


def render_audit(
    pairs: pd.DataFrame,
    *,
    format: str,
    by: Sequence[str],
    kind: str,
    language: str,
    issuer: str,
    made_at: datetime,
    overrides: Path | None = None,
    seasons: pd.DataFrame | None = None,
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
    seasons = pairs.iloc[:0] if seasons is None else seasons
    if format == "csv":
        table = every_score(pairs, seasons, by)
        return csv_bytes(list(table.columns), _rows(table))
    if format == "json":
        table = every_score(pairs, seasons, by)
        document = {
            "issuer": issuer,
            "made_at": made_at.isoformat(),
            "kind": kind,
            "partly_seen": bool(days_seen_in(pairs)),
            "by": group_columns(by),
            "scores": [dict(zip(table.columns, row, strict=True)) for row in _rows(table)],
        }
        return json.dumps(document, ensure_ascii=False, allow_nan=False).encode() + b"\n"

    # Only the report needs the drawing and printing libraries, which are slow to load.
    from hydromon.reports.audit.report import report_html
    from hydromon.reports.pdf import html_to_pdf

    html = report_html(pairs, seasons, apart, by, kind, language, issuer, made_at, overrides)
    return html_to_pdf(html, created=made_at) if format == "pdf" else html.encode()


def every_score(pairs: pd.DataFrame, seasons: pd.DataFrame, by: Sequence[str]) -> pd.DataFrame:
    """`audit_table`, then the seasons' rows; and the days seen, if any were."""
    table = audit_table(pairs, by)
    if len(seasons):
        table = pd.concat([table, season_metrics(seasons, by)], ignore_index=True)
    seen = days_seen_in(pairs)
    return table.assign(days_seen_least=seen.least, days_seen_most=seen.most) if seen else table


def _rows(table: pd.DataFrame) -> Iterator[tuple[object, ...]]:
    plain = table.astype(object).where(table.notna(), None)
    return plain.itertuples(index=False, name=None)
