"""What an item of ANA's inventory says of its station: its facts, and what it measures when."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date

from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.grid import as_text
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.cells.text import key
from hydromon.readers.formats.documents import cell_of, fields_of
from hydromon.readers.formats.station_facts import located
from hydromon.station import Station

_GAUGES = ("escala", "registradornivel")
# By ANA's names for instruments. Flow is worked out from stage, also before the first gauging.
_INSTRUMENTS = {
    "flow": ("descliquida", *_GAUGES),
    "stage": _GAUGES,
    "rain": ("pluviometro", "registradorchuva"),
    "telemetry": ("telemetrica",),
}


@dataclass(frozen=True)
class Inventoried:
    station: Station
    sub_basin_code: str
    is_operating: bool
    variables: list[str]
    spans: dict[str, tuple[date | None, date | None]]
    """The first and last day, if given, of each manual record and of the "telemetry" it has."""


def inventoried(item: Mapping[str, object]) -> Inventoried:
    cells = {name: as_text(cell_of(value)) for name, value in fields_of(item).items()}
    station = Station(
        cells.get("codigoestacao", "").zfill(8),
        name=name_in(cells.get("estacaonome", "")),
        river=name_in(cells.get("rionome", "")),
        basin=name_in(cells.get("subbacianome", "")),
        state=name_in(cells.get("ufestacao", "")),
        drainage_area_km2=max(number_or_none(cells.get("areadrenagem", "")) or 0, 0) or None,
    )
    spans = {
        kind: _span(cells, names)
        for kind, names in _INSTRUMENTS.items()
        if any(_has(cells, name) for name in names)
    }
    return Inventoried(
        located(station, cells.get("latitude", ""), cells.get("longitude", "")),
        cells.get("subbaciacodigo", ""),
        cells.get("operando") == "1",
        _variables(cells, spans.keys()),
        spans,
    )


def _variables(cells: Mapping[str, str], kinds: Collection[str]) -> list[str]:
    """Any river's telemetry may give flow. Its rain counts only where a rain gauge is listed."""
    if key(cells.get("tipoestacao", "")).startswith("pluvio"):
        return ["rain"]
    has_flow = "telemetry" in kinds or _has(cells, "descliquida")
    measured = {"flow": has_flow, "stage": "telemetry" in kinds or "stage" in kinds}
    return [name for name in ("flow", "stage", "rain") if measured.get(name, name in kinds)]


def _has(cells: Mapping[str, str], instrument: str) -> bool:
    flagged = cells.get(f"tipoestacao{instrument}") == "1"
    return flagged or _day(cells, instrument, "inicio") is not None


def _span(cells: Mapping[str, str], names: tuple[str, ...]) -> tuple[date | None, date | None]:
    had = [name for name in names if _has(cells, name)]
    starts, ends = ([_day(cells, name, end) for name in had] for end in ("inicio", "fim"))
    return (
        min(filter(None, starts)) if all(starts) else None,
        max(filter(None, ends)) if all(ends) and cells.get("operando") != "1" else None,
    )


def _day(cells: Mapping[str, str], instrument: str, end: str) -> date | None:
    try:
        return date.fromisoformat(cells.get(f"dataperiodo{instrument}{end}", "")[:10])
    except ValueError:
        return None
