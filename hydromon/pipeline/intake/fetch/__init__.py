"""Fetching from outside services: enrolling stations, and running each service's errands."""

from hydromon.pipeline.intake.fetch.enrol import Wanted
from hydromon.pipeline.intake.fetch.errands import Shift
from hydromon.pipeline.intake.fetch.report import FetchReport
from hydromon.pipeline.intake.fetch.step import fetch, preview, stop_fetching

__all__ = ["FetchReport", "Shift", "Wanted", "fetch", "preview", "stop_fetching"]
