"""The station study: what a hydrologist wants to know of one record, as HTML and PDF."""

from hydromon.reports.study.render import render_study

__all__ = ["render_study"]
