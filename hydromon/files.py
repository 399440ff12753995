"""Writing files so that a reader never sees half of one."""

import os
import re
import secrets
import time
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import BinaryIO

_DRAFT_SECONDS = 3600


@contextmanager
def replacing(path: Path, mode: int = 0o666) -> Iterator[BinaryIO]:
    """Open a draft that becomes `path` only if the block ends well."""
    path.parent.mkdir(parents=True, exist_ok=True)
    _sweep_drafts(path.parent, time.time() // _DRAFT_SECONDS)
    draft = path.with_name(f".hydromon-{secrets.token_hex(8)}.draft")
    try:
        with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes, mode: int = 0o666) -> None:
    with replacing(path, mode) as file:
        file.write(content)


@lru_cache
def _sweep_drafts(folder: Path, _hour: float) -> None:
    """A process that is killed leaves its draft behind. Once an hour, as a folder may be vast."""
    for draft in folder.glob(".hydromon-*.draft"):
        with suppress(OSError):
            if time.time() - draft.stat().st_mtime > _DRAFT_SECONDS:
                draft.unlink()


def safe_name(text: str) -> str:
    """Turn users' text into part of a file name. Different texts give different names."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    slug = re.sub(r"[^a-z0-9_]+", "-", plain.lower())[:40].strip("-")
    return slug if slug == text else f"{slug}-{sha256(text.encode()).hexdigest()[:6]}".lstrip("-")
