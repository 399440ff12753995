"""Stand-ins for the services that need no account: ONS, USGS and NOAA."""

import json
import random
from hashlib import sha256
from urllib.parse import urlencode

import pandas as pd

from tests.support.service_server import ServiceServer

ONS_HEADER = (
    "id_subsistema;nom_bacia;id_reservatorio;nom_reservatorio;din_instante;val_volumeutilcon;"
    "val_vazaoafluente;val_vazaonatural"
)
DAILY = "/collections/daily/items"


def by_day(first, last, flow):
    days = pd.date_range(first, last)
    return {f"{day:%Y-%m-%d}": flow(day) if callable(flow) else flow for day in days}


class OnsServer(ServiceServer):
    name, root = "ons", "/dataset/dados_hidrologicos_di"

    def __init__(self):
        super().__init__()
        self.rows = {}
        self.volume = 55.2
        self.sent = []
        """The years whose files were sent in full."""

    def add(self, code, first, last, flow, basin="GRANDE"):
        self.rows |= {(code, day): (basin, each) for day, each in by_day(first, last, flow).items()}

    def file(self, year):
        lines = [
            f"SE;{basin};{code};USINA {code};{day};{self.volume};1;{flow}"
            for (code, day), (basin, flow) in sorted(self.rows.items())
            if day[:4] == year
        ]
        return "\r\n".join([ONS_HEADER, *lines, ""]).encode() if lines else b""

    def answer(self, path, parameters, headers):
        year = path.removeprefix("/DADOS_HIDROLOGICOS_RES_").removesuffix(".csv")
        content = self.file(year)
        tag = f'"{sha256(content).hexdigest()}"'
        if not content or headers.get("If-None-Match") == tag:
            return 304 if content else 403
        self.sent.append(int(year))
        return 200, content, {"ETag": tag}


class UsgsServer(ServiceServer):
    name, root = "usgs", "/ogcapi/v1"
    page = 200

    def __init__(self):
        super().__init__()
        self.rows = {}
        self.keys = set()

    def add(self, site, first, last, value, *, parameter="00060", edited="2000-01-01"):
        for day, each in by_day(first, last, value).items():
            self.rows[site, parameter, day] = {
                "monitoring_location_id": f"USGS-{site}",
                **{"parameter_code": parameter, "statistic_id": "00003", "time": day},
                "value": None if each is None else str(each),
                "unit_of_measure": "ft^3/s" if parameter == "00060" else "ft",
                **{"approval_status": "Provisional", "qualifier": None},
                "last_modified": f"{edited}T10:00:00+00:00",
            }

    def answer(self, path, parameters, headers):
        self.keys.add(headers.get("X-Api-Key"))
        if path.startswith("/collections/monitoring-locations/items/"):
            facts = {"monitoring_location_name": "Baton Rouge", "drainage_area": 100}
            return 200, json.dumps({"type": "Feature", "properties": facts}).encode(), {}
        found = [each for each in self.rows.values() if _fits(each, parameters)]
        random.Random(0).shuffle(found)
        start = int(parameters.get("offset", 0))
        end = start + min(int(parameters["limit"]), self.page)
        onward = {
            "rel": "next",
            "href": f"{self.url}{DAILY}?{urlencode(parameters | {'offset': end})}",
        }
        point = {"type": "Point", "coordinates": [-91.2, 30.4]}
        page = {
            "features": [{"properties": each, "geometry": point} for each in found[start:end]],
            "links": [onward] if end < len(found) else [],
            "timeStamp": len(self.requests),
        }
        return 200, json.dumps(page).encode(), {}


def _fits(row, parameters):
    for name, field in (("datetime", "time"), ("last_modified", "last_modified")):
        first, last = parameters.get(name, "0/9").split("/")
        if not first <= row[field] <= last:
            return False
    return all(
        row[name] == parameters[name] for name in ("monitoring_location_id", "parameter_code")
    )


def psl_file(years, notes="Nino Anom 3.4 Index using ersstv5 from CPC"):
    """From {year: its first months' values}."""
    rows = (
        f" {year}" + "".join(f"{value:7.2f}" for value in (values + [-99.99] * 12)[:12])
        for year, values in years.items()
    )
    return "\n".join([f" {min(years)} {max(years)}", *rows, "  -99.99", f"  {notes}", ""]).encode()


class NoaaServer(ServiceServer):
    name, root = "indices", "/data/correlation"

    def __init__(self):
        super().__init__()
        self.files = {}

    def answer(self, path, parameters, headers):
        return (200, self.files[path[1:]], {}) if path[1:] in self.files else 404
