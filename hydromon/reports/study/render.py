"""Run each section of the study, and set what they found in one document."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pandas as pd
from numpy.linalg import LinAlgError

from hydromon.errors import HydromonError
from hydromon.reports.pdf import html_and_pdf
from hydromon.reports.study import (
    change,
    decomposition,
    description,
    drought,
    holdout,
    memory,
    sarima,
    seasons,
    spectrum,
)
from hydromon.reports.study.section import Section, UnsupportedError
from hydromon.reports.study.subject import Subject
from hydromon.reports.templating import render
from hydromon.reports.translation import Translator, translator
from hydromon.stats.drought import FEWEST_YEARS
from hydromon.stats.indicators import INDEX_NAMES, Indicators

Analysis = Callable[[Subject, Translator], Section]

SECTIONS: dict[str, Analysis] = {
    "record": description.record,
    "distribution": description.distribution,
    "months": seasons.months,
    "harmonics": seasons.harmonics,
    "change": change.analyse,
    "memory": memory.analyse,
    "ssa": spectrum.analyse,
    "decomposition": decomposition.analyse,
    "sarima": sarima.analyse,
    "holdout": holdout.analyse,
}


def render_study(
    series: pd.Series,
    *,
    code: str,
    name: str | None,
    variable: str,
    language: str,
    issuer: str,
    made_at: datetime,
    filled: pd.Series | None = None,
    indicators: Indicators | None = None,
    overrides: Path | None = None,
) -> dict[str, bytes]:
    """The study of one station's observations, keyed "html" and "pdf".

    `filled` holds values for some of the gaps. They are drawn, marked, and bridge the gaps in the
    decompositions; no statistic, test, model or score sees them.
    """
    t = translator(language, overrides)
    subject = Subject.of(series, filled, variable)
    subject = replace(subject, indicators=indicators or Indicators())
    analyses = SECTIONS | _for_some(subject)
    sections = {key: run_section(analysis, subject, t) for key, analysis in analyses.items()}
    html = render(
        "study/study.html",
        language,
        overrides,
        code=code,
        name=name,
        issuer=issuer,
        made_at=made_at,
        subject=subject,
        sections=sections,
    )
    return html_and_pdf(html, created=made_at)


def _for_some(subject: Subject) -> dict[str, Analysis]:
    """The sections that only some records have."""
    found: dict[str, Analysis] = {}
    if subject.indicators.low_flows or subject.indicators.days_at:
        found["limits"] = drought.daily_limits
    if subject.variable.name in INDEX_NAMES and subject.series.count() >= 12 * FEWEST_YEARS:
        found["droughts"] = drought.droughts
    return found


def run_section(analysis: Analysis, subject: Subject, t: Translator) -> Section:
    try:
        return analysis(subject, t)
    except UnsupportedError as reason:
        return Section(refusal=str(reason))
    except (HydromonError, LinAlgError):
        return Section(refusal=t.gettext("This record cannot support the analysis."))
