"""What the public is shown: a front page, served by the console or written as a static site."""

import csv
import io
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from hydromon.errors import InputError
from hydromon.files import write_atomically
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.publishing.logo import logo_of
from hydromon.pipeline.publishing.notices import as_it_stands
from hydromon.reports.front_page import FrontPage, Listed, render_front_page
from hydromon.reports.spreadsheet import unguarded
from hydromon.reports.templating import data_url
from hydromon.reports.translation import LANGUAGES, translator
from hydromon.reports.workbook import workbook_bytes
from hydromon.store import bulletins
from hydromon.store.bulletins import BulletinFile, Edition
from hydromon.store.database import Connection

_TEXT_COLUMNS = ("station", "variable", "model", "kind", "origin", "month", "name", "notice")


def front_page(
    installation: Installation,
    connection: Connection,
    language: str,
    folder: str,
    address_in: Callable[[str], str],
    login: str | None = None,
) -> str:
    """Only editions that stand. The network's latest leads, or else the latest of a basin."""
    editions = bulletins.list_editions(connection, standing=True)
    leading = next((each for each in editions if not each.basin), next(iter(editions), None))
    links: dict[int, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for file in bulletins.files_of(connection, editions):
        own = links[file.bulletin][file.language]
        own[file.format] = folder + file.name
        if file.format == "csv":
            own["xlsx"] = folder + workbook_name(file)
    listed = [
        Listed(e.month, e.basin, e.revision, installation.local(e.issued_at).date(), links[e.id])
        for e in sorted(editions, key=lambda each: each is not leading)
    ]
    page = FrontPage(
        installation.settings.bulletin.issuer,
        _logo_url(installation),
        listed,
        bulletins.extract_of(connection, leading, language, "front") if leading else "",
        {each: address_in(each) for each in LANGUAGES},
        login,
    )
    return render_front_page(page, language, installation.overrides)


def write_site(installation: Installation, folder: Path) -> Path:
    """Bring a folder up to date, and return its front page. Other files in it are left alone.

    An edition that has ceased to stand is not listed, and any copy of it gets its notice.
    """
    with installation.database.snapshot() as connection:
        editions = {each.id: each for each in bulletins.list_editions(connection)}
        for file in bulletins.files_of(connection, list(editions.values())):
            path, edition = folder / file.name, editions[file.bulletin]
            is_as_published = path.exists() and path.stat().st_size == file.size
            if is_as_published if edition.ended_at else not is_as_published:
                if file.format == "csv":
                    book = as_workbook(installation, connection, edition, file)
                    write_atomically(folder / workbook_name(file), book)
                write_atomically(path, as_it_stands(installation, connection, edition, file))
        names = {each: f"index-{each}.html" for each in LANGUAGES}
        for language, name in [
            *names.items(),
            (installation.settings.usual_language, "index.html"),
        ]:
            page = front_page(installation, connection, language, "", names.__getitem__)
            write_atomically(folder / name, page.encode())
    return folder / "index.html"


def workbook_name(table: BulletinFile) -> str:
    return f"{table.name.removesuffix('.csv')}.xlsx"


def as_workbook(
    installation: Installation, connection: Connection, edition: Edition, table: BulletinFile
) -> bytes:
    """An edition's CSV of forecasts."""
    content = as_it_stands(installation, connection, edition, table).decode()
    header, *rows = csv.reader(io.StringIO(content, newline=""))
    t = translator(table.language, installation.overrides)
    typed = ([_cell(*pair) for pair in zip(header, row, strict=True)] for row in rows)
    return workbook_bytes(t, t.gettext("Forecasts"), header, typed)


def _cell(column: str, text: str) -> object:
    return unguarded(text) if column in _TEXT_COLUMNS or not text else float(text)


def _logo_url(installation: Installation) -> str | None:
    """A logo that has gone missing must not take the page down. `status` tells of it."""
    with suppress(InputError):
        if logo := logo_of(installation):
            return data_url(logo.content, logo.media_type)
    return None
