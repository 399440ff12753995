"""The issuer's logo."""

import re

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.pipeline.installation import Installation
from hydromon.reports.bulletin import Logo

_LOGO_MARKS = {
    "image/png": rb"\x89PNG",
    "image/jpeg": rb"\xff\xd8",
    "image/svg+xml": rb"(?s).{0,2000}<svg",
}


def logo_of(installation: Installation) -> Logo | None:
    named = installation.settings.bulletin.logo
    if named is None:
        return None
    path = installation.home / named.expanduser()
    content = path.read_bytes() if path.is_file() else b""
    media_type = image_type(content)
    if media_type is None:
        raise InputError(
            Message("the logo, %(path)s, must be a PNG, JPEG or SVG file that exists", path=path)
        )
    return Logo(content, media_type)


def image_type(content: bytes) -> str | None:
    """Its media type, if it can be a logo."""
    return next((kind for kind, mark in _LOGO_MARKS.items() if re.match(mark, content)), None)
