"""What the fork server loads once, for every worker. Nothing else imports this."""

import gc
import signal
from importlib import import_module

_MODULES = (
    "hydromon.pipeline.forecasting.modelling",
    "hydromon.stats.arma_kernel",
    "scipy.special",
)

# Ctrl-C is the command's to handle.
signal.signal(signal.SIGINT, signal.SIG_IGN)
gc.disable()
for module in _MODULES:
    import_module(module)
gc.freeze()
gc.set_threshold(50_000)
gc.enable()
