"""The audit step: choosing the scored pairs that an auditor asks about."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

import pandas as pd

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.models import check_options
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.selection import select_series
from hydromon.reports.audit import render_audit
from hydromon.store.forecasts import Kind
from hydromon.store.scores import scored_pairs
from hydromon.store.stations import stations_by_code


@dataclass(frozen=True)
class AuditFilter:
    stations: Sequence[str] = ()
    basin: str | None = None
    variable: str | None = None
    kind: Kind | None = None
    """By default, issued forecasts if any are scored, and otherwise hindcasts."""
    models: Sequence[str] = ()
    """Climatology, the reference for skill, is always among them."""
    leads: Sequence[int] = ()
    first: date | None = None
    last: date | None = None
    """With `first`, the span of the months that were forecast."""


@dataclass(frozen=True)
class Audited:
    kind: Kind
    pairs: pd.DataFrame


def audited_pairs(installation: Installation, wanted: AuditFilter) -> Audited:
    if wanted.first and wanted.last and wanted.first > wanted.last:
        raise InputError(Message("the first month is after the last"))
    for model in wanted.models:
        check_options(model, {})
    series = select_series(installation, wanted.stations, wanted.variable, wanted.basin)
    kinds: list[Kind] = [wanted.kind] if wanted.kind else ["issued", "hindcast"]
    with installation.database.snapshot() as connection:
        stations = stations_by_code(connection)
        for kind in kinds:
            pairs = scored_pairs(
                connection,
                series,
                kind,
                first=wanted.first or date.min,
                last=wanted.last or date.max,
                models=[*wanted.models, "climatology"] if wanted.models else None,
                leads=wanted.leads or None,
            )
            if len(pairs):
                break
    pairs["name"] = pairs["station"].map({code: each.name for code, each in stations.items()})
    pairs["basin"] = pairs["station"].map({code: each.basin for code, each in stations.items()})
    return Audited(kind, pairs)


def audit_document(
    installation: Installation,
    audited: Audited,
    format: str,
    by: Sequence[str],
    language: str,
    now: datetime,
) -> bytes:
    return render_audit(
        audited.pairs,
        format=format,
        by=by,
        kind=audited.kind,
        language=language,
        issuer=installation.settings.bulletin.issuer,
        made_at=installation.local(now),
        overrides=installation.overrides,
    )


def audit_path(installation: Installation, audited: Audited, format: str, language: str) -> Path:
    return installation.reports / f"audit-{audited.kind}-{language}.{format}"
