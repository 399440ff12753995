"""What the stand-ins for outside services share: a server on 127.0.0.1 that fails on demand."""

import contextlib
import threading
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


class ServiceServer:
    """A subclass gives its `name` in the settings, its `root` and `answer`.

    An answer or a failure is a status, a (status, body, headers), "html", "stall", "trickle" or
    "drop".
    """

    name = root = ""

    def __init__(self):
        self.requests = []
        """The path and parameters of each request."""
        self.down = {}
        """By the start of a path, the failure that every request for it meets."""
        self._failures = deque()
        self._stopping = threading.Event()

    def __enter__(self):
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.service = self
        self.url = f"http://127.0.0.1:{self._http.server_port}{self.root}"
        self._thread = threading.Thread(target=self._http.serve_forever, args=(0.01,))
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stopping.set()
        self._http.shutdown()
        self._http.server_close()
        self._thread.join()

    def settings(self, **more):
        given = {"url": self.url, "attempts": 1, "pause_seconds": 0} | more
        return f"[{self.name}]\n" + "".join(
            f"{name} = {value!r}\n" for name, value in given.items()
        )

    def fail(self, *failures):
        """Queue what the next requests will meet. None lets one through."""
        self._failures.extend(failures)

    def asked(self, path):
        return [parameters for each, parameters in self.requests if each == path]

    def failure(self, path):
        return self._failures.popleft() if self._failures else None

    def serve(self, path, parameters, headers):
        self.requests.append((path, parameters))
        lasting = (failure for start, failure in self.down.items() if path.startswith(start))
        return next(lasting, None) or self.failure(path) or self.answer(path, parameters, headers)

    def wait(self, seconds):
        """Whether the server is stopping, after waiting up to this long."""
        return self._stopping.wait(seconds)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        service, url = self.server.service, urlsplit(self.path)
        path, parameters = url.path.removeprefix(service.root), dict(parse_qsl(url.query))
        answer = service.serve(path, parameters, self.headers)
        # A client that has timed out is no longer listening.
        with contextlib.suppress(ConnectionError):
            match answer:
                case "stall":
                    service.wait(30)
                case "trickle":
                    self._send(200, b"", {"Content-Length": "100000"})
                    while not service.wait(0.02):
                        self.wfile.write(b" ")
                case "drop":
                    self._send(200, b'{"status"', {"Content-Length": "100"})
                case "html":
                    self._send(200, b"<html><h1>Em manutencao</h1></html>", {})
                case int():
                    self._send(answer, b"", {})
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
