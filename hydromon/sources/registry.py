"""The services, by the name that `--source` and the settings give them."""

from hydromon.sources.ana import Ana
from hydromon.sources.indices import OceanIndices
from hydromon.sources.ons import Ons
from hydromon.sources.service import Service
from hydromon.sources.usgs import Usgs

SERVICES: dict[str, type[Service]] = {each.name: each for each in (Ana, Ons, Usgs, OceanIndices)}
