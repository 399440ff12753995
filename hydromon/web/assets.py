"""The console's styles, scripts and fonts. Only those listed here are served."""

from functools import cache
from hashlib import sha256

from fastapi import Response

from hydromon.errors import NotFoundError
from hydromon.messages import Message
from hydromon.resources import shipped

# Each address, and the files under templates/ that it joins.
_ASSETS = {
    "/static/console.css": ("classes.css", "map.css", "web/styles/*.css"),
    "/static/icon.svg": ("web/icon.svg",),
    "/static/Roboto-Regular.ttf": ("fonts/Roboto-Regular.ttf",),
    "/static/Roboto-Bold.ttf": ("fonts/Roboto-Bold.ttf",),
    "/scripts/console.js": ("web/scripts/*.js",),
}
_MEDIA_TYPES = {
    "css": "text/css",
    "svg": "image/svg+xml",
    "ttf": "font/ttf",
    "js": "text/javascript",
}
_KEEP = "private, max-age=604800"


def asset_url(path: str) -> str:
    """It changes with the content, so that browsers may keep a copy."""
    return f"{path}?v={sha256(_content(path)).hexdigest()[:8]}"


def asset(path: str) -> Response:
    if path not in _ASSETS:
        raise NotFoundError(Message("there is no such file"))
    media_type = _MEDIA_TYPES[path.rpartition(".")[2]]
    return Response(_content(path), headers={"Cache-Control": _KEEP}, media_type=media_type)


@cache
def _content(path: str) -> bytes:
    files = (file for each in _ASSETS[path] for file in sorted(shipped("templates").glob(each)))
    return b"".join(file.read_bytes() for file in files)
