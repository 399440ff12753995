"""A real server on a free loopback port, and a client that fills in its forms."""

import html
import re
import threading
import time
from contextlib import contextmanager

import httpx

from hydromon.web.server import listen

PASSWORD = "correct horse"
USERS = {"viewer": "vera", "operator": "otto", "admin": "ada"}
SETTINGS = 'bulletin.languages = ["en"]\nforecast.model = "climatology"\n'


@contextmanager
def running(server):
    with listen("127.0.0.1", 0) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield address
        finally:
            server.should_exit = True
            thread.join()


class Visitor(httpx.Client):
    def __init__(self, address, **options):
        super().__init__(base_url=address, trust_env=False, verify=False, timeout=60, **options)
        self.csrf = ""

    def log_in(self, name, password=PASSWORD, **fields):
        self.csrf = csrf_in(self.get("/login"))
        response = self.submit("/login", name=name, password=password, **fields)
        if response.status_code == 303:
            self.csrf = csrf_in(self.get("/account"))
        return response

    def submit(self, path, /, file=None, **fields):
        return self.post(path, data={"csrf": self.csrf, **fields}, files=file and {"file": file})

    def finish(self, response):
        """Follow a form's redirect, and wait for any work that it started."""
        assert response.status_code == 303, text_of(response)
        deadline = time.monotonic() + 120
        while 'id="progress"' in (page := self.get(response.headers["location"])).text:
            assert time.monotonic() < deadline
            time.sleep(0.1)
        page = self.get(page.headers["location"]) if page.status_code == 303 else page
        assert page.status_code == 200, text_of(page)
        return page

    def read(self, path, **query):
        response = self.get(path, params=query or None)
        assert response.status_code == 200, text_of(response)
        return text_of(response)


def csrf_in(response):
    return re.search(r'name="csrf" value="(\w+)"', response.text)[1]


def text_of(response):
    """The words of a page's main part."""
    main = response.text.rpartition("<main")[2].partition(">")[2] or response.text
    shown = re.sub(r"(?s)<(script|datalist|select).*?</\1>|<[^>]*>", " ", main)
    return " ".join(html.unescape(shown).split())
