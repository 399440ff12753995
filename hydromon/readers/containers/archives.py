"""Zips, and zips of zips, opened within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

from hydromon.messages import Message
from hydromon.readers.input_file import InputFile
from hydromon.readers.options import Limits, megabytes

MAX_MEMBERS = 20_000
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, OSError, NotImplementedError)
# Other methods cannot be stopped at the size that a member declares.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_DOCUMENT_MARKS = {"[Content_Types].xml", "META-INF/manifest.xml"}
_WORKBOOK_MARKS = {"xl/workbook.xml", "xl/workbook.bin"}


@dataclass(frozen=True)
class Member:
    name: str
    content: bytes = b""
    fault: Message | None = None
    """Why it could not be unzipped."""


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


class Unzipper:
    """Opens one file, counting everything in it, at any depth, against the limits."""

    def __init__(self, file: InputFile, limits: Limits) -> None:
        self._file, self._limits = file, limits
        self._bytes = self._members = 0

    def members(self, name: str, content: bytes, depth: int = 1) -> Iterator[Member]:
        """The files in a zip. Anything else, a spreadsheet too, is its own only member."""
        if not is_zip(content):
            yield Member(name, content)
            return
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            yield Member(
                name, fault=Message("the file is damaged or cut short; download or save it again")
            )
            return
        with archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            self._count(entries)
            if {entry.filename for entry in entries} & (_DOCUMENT_MARKS | _WORKBOOK_MARKS):
                yield Member(name, content)
                return
            if depth > self._limits.max_nesting:
                most = self._limits.max_nesting
                raise self._file.over_limit(
                    Message("zips are nested over %(most)s deep; unzip it first", most=most)
                )
            for entry in entries:
                member = self._extract(archive, entry, name)
                yield from (
                    [member]
                    if member.fault
                    else self.members(member.name, member.content, depth + 1)
                )

    def _count(self, entries: list[zipfile.ZipInfo]) -> None:
        self._members += len(entries)
        self._bytes += sum(entry.file_size for entry in entries)
        if self._members > MAX_MEMBERS:
            raise self._file.over_limit(
                Message("it holds over %(most)s files; split it", most=f"{MAX_MEMBERS:,}")
            )
        if self._bytes > self._limits.max_unzipped_bytes:
            most = megabytes(self._limits.max_unzipped_bytes)
            raise self._file.over_limit(
                Message("unzipped, it is over the limit of %(most)s; split it", most=most)
            )

    def _extract(self, archive: zipfile.ZipFile, entry: zipfile.ZipInfo, within: str) -> Member:
        name = f"{within}/" + "".join(c if c.isprintable() else "?" for c in entry.filename[:200])
        if entry.file_size > self._limits.max_file_bytes:
            most = megabytes(self._limits.max_file_bytes)
            raise self._file.over_limit(
                Message(
                    "%(name)s is over the limit of %(most)s a file; split it", name=name, most=most
                )
            )
        if entry.flag_bits & 1:
            return Member(name, fault=Message("it needs a password; unzip it first"))
        if entry.compress_type not in _METHODS:
            return Member(name, fault=Message("it is compressed in an unusual way; unzip it first"))
        try:
            with archive.open(entry) as stream:
                return Member(name, stream.read(entry.file_size + 1))
        except _DAMAGE:
            return Member(name, fault=Message("the zip is damaged here; download it again"))
