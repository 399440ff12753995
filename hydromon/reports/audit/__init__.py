"""The accuracy audit: how good past forecasts were, as tables and documents.

`pairs` has a row for each station, variable, model, origin and lead, all issued or all hindcast.
Its other columns are name, basin, month, observed, mean, and those of `stats.scores.score_pairs`.
"""

from hydromon.reports.audit.formats import FORMATS, render_audit
from hydromon.reports.audit.groups import BRIEF_GROUPING, DEFAULT_GROUPING, GROUPINGS
from hydromon.reports.audit.tables import audit_table, summary_table, track_record

__all__ = [
    "BRIEF_GROUPING",
    "DEFAULT_GROUPING",
    "FORMATS",
    "GROUPINGS",
    "audit_table",
    "render_audit",
    "summary_table",
    "track_record",
]
