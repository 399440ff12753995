"""Recognise a file by its content, and hand it to its reader."""

from hydromon.readers.grid import Grid, split
from hydromon.readers.options import Limits, ReadOptions
from hydromon.readers.results import Parsed
from hydromon.readers.source import Source
from hydromon.readers.tables import read_dated_table
from hydromon.readers.text import decode


def read(
    content: bytes, name: str, options: ReadOptions = ReadOptions(), limits: Limits = Limits()
) -> Parsed:  # noqa: B008
    source = Source(name, options)
    found = read_dated_table(grids_in(content, source)[0], source)
    if found is None:
        raise source.nothing("not a format that hydromon reads")
    return source.finish(found)


def grids_in(content: bytes, source: Source) -> list[Grid]:
    text = decode(content)
    if text is None:
        raise source.nothing("not a format that hydromon reads")
    return [split(text, source)]
