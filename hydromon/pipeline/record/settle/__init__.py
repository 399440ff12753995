"""The rules that turn everything said about a series into its days and months. No database."""

from hydromon.pipeline.record.settle.series import Said, Settled, settle

__all__ = ["Said", "Settled", "settle"]
