"""A stand-in for ANA's web service on 127.0.0.1, which answers in the recorded shape.

with AnaServer() as ana:
    ana.add_month("15400000", "flow", "2024-02", 100.0)
    ana.fail(504, "html")          # what the next two requests for data will meet
    AnaService(ana.url, ana.identifier, ana.password, timeout=5, attempts=3)
"""

import calendar
import contextlib
import json
import threading
from collections import deque
from datetime import date
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

ROOT = "/hidrowebservice/EstacoesTelemetricas"
LOGIN, INVENTORY = "/OAUth/v1", "/HidroInventarioEstacoes/v1"
SERIES = {
    "/HidroSerieVazao/v1": "flow",
    "/HidroSerieCotas/v1": "stage",
    "/HidroSerieChuva/v1": "rain",
}
# The prefix of the days, the name of the month's figure and the name of the level
FIELDS = {
    "flow": ("Vazao", "Media", "Nivel_Consistencia"),
    "stage": ("Cota", "Media", "nivelconsistencia"),
    "rain": ("Chuva", "Total", "Nivel_Consistencia"),
}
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


class AnaServer:
    identifier = "12345678000199"
    password = "not-a-real-password"

    def __init__(self):
        self.requests = []
        """The path and parameters of each request."""
        self.tokens = []
        """Every token given out; only those not expired work."""
        self._live = set()
        self._items = {}
        self._inventory = {}
        self._failures = {"login": deque(), "data": deque()}
        self._stopping = threading.Event()

    def __enter__(self):
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.ana = self
        self.url = f"http://127.0.0.1:{self._http.server_port}{ROOT}"
        self._thread = threading.Thread(target=self._http.serve_forever, args=(0.01,))
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._http.shutdown()
        self._http.server_close()
        self._thread.join()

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

    def fail(self, *failures, at="data"):
        """Queue what the next requests for "data", or to "login", will meet.

        Each is a status, a (status, body, headers), "html", "stall", "trickle" or "drop";
        None lets a request through.
        """
        self._failures[at].extend(failures)

    def expire_tokens(self):
        self._live.clear()

    def answer(self, path, parameters, headers):
        self.requests.append((path, parameters))
        queued = self._failures["login" if path == LOGIN else "data"]
        if queued and (failure := queued.popleft()):
            return failure
        if path == LOGIN:
            return self._log_in(headers)
        if headers.get("Authorization", "").removeprefix("Bearer ") not in self._live:
            return 401
        try:
            code = int(parameters["Código da Estação"])
            if path == INVENTORY:
                return 200, envelope([self._inventory[code]] if code in self._inventory else []), {}
            return self._series(code, SERIES[path], parameters) if path in SERIES else 404
        except (KeyError, ValueError):
            return 406

    def wait(self, seconds):
        """Whether the server is stopping, after waiting up to this long."""
        return self._stopping.wait(seconds)

    def _log_in(self, headers):
        if (headers["Identificador"], headers["Senha"]) != (self.identifier, self.password):
            return 401
        self.tokens.append(f"token-number-{len(self.tokens)}")
        self._live.add(self.tokens[-1])
        return 200, envelope({"tokenautenticacao": self.tokens[-1]}), {}

    def _series(self, code, variable, parameters):
        first = date.fromisoformat(parameters["Data Inicial (yyyy-MM-dd)"])
        last = date.fromisoformat(parameters["Data Final (yyyy-MM-dd)"])
        if not 0 <= (last - first).days < 366:
            return 406
        field = FILTERS[parameters["Tipo Filtro Data"]]
        items = self._items.get((code, variable), {}).values()
        return 200, envelope([i for i in items if str(first) <= i[field][:10] <= str(last)]), {}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        ana, url = self.server.ana, urlsplit(self.path)
        answer = ana.answer(url.path.removeprefix(ROOT), dict(parse_qsl(url.query)), self.headers)
        # A client that has timed out is no longer listening.
        with contextlib.suppress(ConnectionError):
            match answer:
                case "stall":
                    ana.wait(30)
                case "trickle":
                    self._send(200, b"", {"Content-Length": "100000"})
                    while not ana.wait(0.02):
                        self.wfile.write(b" ")
                case "drop":
                    self._send(200, b'{"status"', {"Content-Length": "100"})
                case "html":
                    self._send(200, b"<html><h1>Em manutencao</h1></html>", {})
                case int():
                    self._send(answer, envelope(None, answer, "Erro"), {})
                case _:
                    self._send(*answer)

    def _send(self, status, body, headers):
        self.send_response(status)
        for name, value in ({"Content-Length": str(len(body))} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        """Keep quiet."""
