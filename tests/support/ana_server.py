"""A stand-in for ANA's web service, which answers in the recorded shapes."""

import calendar
import json
from collections import defaultdict, deque
from datetime import date, timedelta

import pandas as pd

from tests.support.service_server import ServiceServer

LOGIN, INVENTORY = "/OAUth/v1", "/HidroInventarioEstacoes/v1"
TELEMETRY, CURVES = "/HidroinfoanaSerieTelemetricaAdotada/v1", "/HidroSerieCurvaDescarga/v1"
FLOWS = "/HidroSerieVazao/v1"
SERIES = {
    FLOWS: "flow",
    "/HidroSerieCotas/v1": "stage",
    "/HidroSerieChuva/v1": "rain",
}
# The prefix of the days, the name of the month's figure and the name of the level
FIELDS = {
    "flow": ("Vazao", "Media", "Nivel_Consistencia"),
    "stage": ("Cota", "Media", "nivelconsistencia"),
    "rain": ("Chuva", "Total", "Nivel_Consistencia"),
}
LISTS = {
    "Código da Estação": "codigoestacao",
    "Unidade Federativa": "UF_Estacao",
    "Código da Bacia": "codigobacia",
}
RANGES = {f"DIAS_{days}": days for days in (2, 7, 14, 21, 30)}
FILTERS = {"DATA_LEITURA": "Data_Hora_Dado", "DATA_ULTIMA_ATUALIZACAO": "Data_Ultima_Alteracao"}


def month_item(code, variable, month, days, *, level=1, updated=None):
    """An item for `month` (YYYY-MM). `days` is a list, or one value for every day."""
    prefix, figure, level_name = FIELDS[variable]
    if not isinstance(days, list):
        days = [days] * calendar.monthrange(*map(int, month.split("-")))[1]
    item = {
        "Data_Hora_Dado": f"{month}-01 00:00:00.0",
        "Data_Ultima_Alteracao": f"{updated or month + '-28'} 00:00:00.0",
        figure: None,
        level_name: str(level),
        "codigoestacao": str(int(code)),
    }
    if variable != "rain":
        item["Mediadiaria"] = "1"
    for day, value in enumerate(days + [None] * (31 - len(days)), 1):
        item[f"{prefix}_{day:02}"] = None if value is None else str(value)
        item[f"{prefix}_{day:02}_Status"] = "0" if value is None else "1"
    return item


def envelope(items, code=200, message="Sucesso"):
    status = "OK" if code == 200 else "ERROR"
    return json.dumps({"status": status, "code": code, "message": message, "items": items}).encode()


def river_gauge(since="2021-01-01", telemetry="2021-01-01", **fields):
    """The inventory's fields for an operating one."""
    starts = {"Escala": since, "Desc_liquida": since, "Telemetrica": telemetry}
    return (
        {"Tipo_Estacao": "Fluviometrica", "Operando": "1", "Bacia_Nome": "ATLÂNTICO, TRECHO LESTE"}
        | {f"Data_Periodo_{n}_Inicio": day and f"{day} 00:00:00.0" for n, day in starts.items()}
        | {f"Tipo_Estacao_{name.title()}": "1" if day else "0" for name, day in starts.items()}
        | fields
    )


class AnaServer(ServiceServer):
    name, root = "ana", "/hidrowebservice/EstacoesTelemetricas"
    identifier = "12345678000199"
    password = "not-a-real-password"

    def __init__(self):
        super().__init__()
        self.tokens = []
        """Every token given out; only those not expired work."""
        self._live = set()
        self._items = {}
        self._inventory = {}
        self._telemetry = defaultdict(dict)
        self._curves = defaultdict(list)
        self._login_failures = deque()

    def settings(self, **more):
        return super().settings(**{"identifier": self.identifier, "password": self.password} | more)

    def add_month(self, code, variable, month, days, *, level=1, updated=None):
        """Publish a month, in place of any earlier one at that level. `updated` is YYYY-MM-DD."""
        item = month_item(code, variable, month, days, level=level, updated=updated)
        self._items.setdefault((int(code), variable), {})[month, level] = item

    def add_recorded(self, variable, content):
        for number, item in enumerate(json.loads(content)["items"]):
            series = self._items.setdefault((int(item["codigoestacao"]), variable), {})
            series[item["Data_Hora_Dado"], number] = item

    def add_station(self, code, **fields):
        """Put a station in the inventory, with fields such as `Estacao_Nome`."""
        self._inventory[int(code)] = {"codigoestacao": str(int(code)), **fields}

    def add_telemetry(self, code, first, last, *, status="0", every="3h", **variables):
        """Each variable is a number, or a function of the time. `last` is a day, taken whole."""
        for time in pd.date_range(first, f"{last} 23:59", freq=every):
            item = {"Data_Atualizacao": None, "Data_Hora_Medicao": f"{time}.0"}
            for variable, (prefix, *_) in FIELDS.items():
                value = variables.get(variable)
                value = value(time) if callable(value) else value
                item[f"{prefix}_Adotada"] = None if value is None else f"{value:.2f}"
                item[f"{prefix}_Adotada_Status"] = None if value is None else status
            self._telemetry[int(code)][time] = item | {"codigoestacao": str(int(code))}

    def add_curve(self, code, edited, a):
        """a(H − 1)², from 100 to 900 cm."""
        self._curves[int(code)].append(
            {
                "Periodo_Validade_Inicio": "2015-01-01 00:00:00.0",
                "Periodo_Validade_Fim": "2026-12-31 00:00:00.0",
                "Data_Ultima_Alteracao": f"{edited} 00:00:00.0",
                **{"Cota_Minima": "100.0", "Cota_Maxima": "900.0", "Nivel_Consistencia": "2"},
                **{"Coef_a": str(a), "Coef_h0": "1.0", "Coef_n": "2.0"},
                **{"Tipo_Curva": "1", "Tipo_Equacao": "1", "codigoestacao": str(int(code))},
            }
        )

    def fail(self, *failures, at="data"):
        """Queue what the next requests for "data", or to "login", will meet."""
        (self._login_failures if at == "login" else self._failures).extend(failures)

    def failure(self, path):
        if path != LOGIN:
            return super().failure(path)
        return self._login_failures.popleft() if self._login_failures else None

    def expire_tokens(self):
        self._live.clear()

    def answer(self, path, parameters, headers):
        if path == LOGIN:
            return self._log_in(headers)
        if headers.get("Authorization", "").removeprefix("Bearer ") not in self._live:
            return 401
        try:
            return 200, envelope(self._find(path, parameters)), {}
        except (KeyError, ValueError):
            return 406, envelope(None, 406, "Erro"), {}

    def _find(self, path, parameters):
        if path == INVENTORY:
            [(name, wanted)] = parameters.items()
            return [each for each in self._inventory.values() if each.get(LISTS[name]) == wanted]
        code = int(parameters["Código da Estação"])
        if path == TELEMETRY:
            last = date.fromisoformat(parameters["Data de Busca (yyyy-MM-dd)"])
            first = last - timedelta(RANGES[parameters["Range Intervalo de busca"]] - 1)
            found = self._telemetry[code].items()
            return [item for time, item in found if first <= time.date() <= last][::-1]
        first = date.fromisoformat(parameters["Data Inicial (yyyy-MM-dd)"])
        last = date.fromisoformat(parameters["Data Final (yyyy-MM-dd)"])
        if not 0 <= (last - first).days < 366:
            raise ValueError("too long a span")
        if path == CURVES:
            field, items = "Data_Ultima_Alteracao", self._curves[code]
        else:
            field = FILTERS[parameters["Tipo Filtro Data"]]
            items = self._items.get((code, SERIES[path]), {}).values()
        return [each for each in items if str(first) <= each[field][:10] <= str(last)]

    def _log_in(self, headers):
        if (headers["Identificador"], headers["Senha"]) != (self.identifier, self.password):
            return 401
        self.tokens.append(f"token-number-{len(self.tokens)}")
        self._live.add(self.tokens[-1])
        return 200, envelope({"tokenautenticacao": self.tokens[-1]}), {}
