"""The accuracy audit: how good past forecasts were, as tables and documents.

`pairs` has a row for each station, variable, model, origin and lead, all issued or all hindcast.
Its other columns are name, basin, month, observed, mean, and those of `stats.scores.score_pairs`.
With `days_seen`, they must all lie in one of `days_seen.BANDS`. Too many for one table
come as `pairs.Pairs`.
"""

from hydromon.reports.audit.formats import FORMATS, every_score, render_audit
from hydromon.reports.audit.groups import BRIEF_GROUPING, DEFAULT_GROUPING, GROUPINGS
from hydromon.reports.audit.seasons import season_summary
from hydromon.reports.audit.tables import audit_table, summary_table

__all__ = [
    "BRIEF_GROUPING",
    "DEFAULT_GROUPING",
    "FORMATS",
    "GROUPINGS",
    "audit_table",
    "every_score",
    "render_audit",
    "season_summary",
    "summary_table",
]
