"""Forecasting models, behind one interface and one registry."""

from hydromon.models.fitted import Fitted, fit, fit_many, load
from hydromon.models.known import Known
from hydromon.models.registry import MODELS, check_options

__all__ = ["MODELS", "Fitted", "Known", "check_options", "fit", "fit_many", "load"]
