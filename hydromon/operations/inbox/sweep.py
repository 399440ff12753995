"""Ingesting the files that have arrived. Only a fault of the file's own gets it rejected."""

import logging
from collections.abc import Sequence
from pathlib import Path

from pydantic import Field, ValidationError

from hydromon.errors import HydromonError, InputError, explain
from hydromon.messages import Message, joined, shortened
from hydromon.operations.inbox.arrivals import ACCEPTED, OPTIONS_FILE, REJECTED, Arrival
from hydromon.operations.inbox.filing import file_away
from hydromon.operations.ledger import Recording
from hydromon.pipeline.intake.ingest import ingest
from hydromon.pipeline.intake.parse import read_file
from hydromon.pipeline.intake.report import count_changes
from hydromon.pipeline.work import Work
from hydromon.readers.options import DateOrder, DecimalMark, ReadOptions
from hydromon.reports.translation import translator
from hydromon.settings import read_toml, wrong_settings
from hydromon.settings.group import SettingsGroup
from hydromon.store.database import DatabaseError
from hydromon.text import printable
from hydromon.variables import variable_named

_FILED = {ACCEPTED: Message("accepted %(files)s"), REJECTED: Message("rejected %(files)s")}
log = logging.getLogger(__name__)


class _Options(SettingsGroup):
    """What `hydromon ingest` takes as flags."""

    station: str | None = None
    variable: str | None = None
    unit: str | None = None
    date_order: DateOrder | None = None
    decimal: DecimalMark | None = None
    column: str | None = Field(None, coerce_numbers_to_str=True)
    skip_bad_rows: bool = False


def sweep(work: Work, arrived: Sequence[Arrival], run: Recording) -> None:
    filed: dict[str, list[str]] = {ACCEPTED: [], REJECTED: []}
    for arrival in arrived:
        name = printable(str(arrival.path.relative_to(work.installation.inbox)))
        try:
            if folder := _take(work, arrival, run):
                filed[folder].append(name)
        except Exception as error:
            run.error = run.error or Message(
                "%(file)s stays in the inbox: %(error)s", file=name, error=explain(error)
            )
            # Were a later file to go first, this one would then undo its corrections.
            if isinstance(error, DatabaseError):
                break
    lists = {folder: joined(", ", shortened(names)) for folder, names in filed.items() if names}
    run.summary = joined("; ", (_FILED[folder].filled(files=lists[folder]) for folder in lists))


def _take(work: Work, arrival: Arrival, run: Recording) -> str | None:
    """Return the folder that the file went to; None if it proves to be still arriving."""
    inbox, path = work.installation.inbox, arrival.path
    options = _options_for(inbox, path)
    try:
        content = _read(work, arrival)
        if not arrival.unchanged:
            return None
        given = ReadOptions(**options.model_dump(exclude={"skip_bad_rows"}))
        report = ingest(work, content, path.name, given, skip_bad_rows=options.skip_bad_rows)
    except InputError as error:
        folder, text = REJECTED, error.message
    else:
        folder, text = ACCEPTED, report.message
        for each in report.series:
            run.add(each.station, each.variable, "done", count_changes([each]))
    if not arrival.unchanged:
        return None
    t = translator(work.settings.language, work.installation.overrides)
    file_away(inbox, path, folder, t.say(text))
    log.log(logging.INFO if folder == ACCEPTED else logging.WARNING, "%s %s", folder.title(), text)
    return folder


def _read(work: Work, arrival: Arrival) -> bytes:
    if not arrival.plain:
        raise InputError(
            Message("%(name)s: a link or a device; drop the file itself", name=arrival.path.name)
        )
    try:
        return read_file(arrival.path, work.settings)
    except InputError as error:
        # A disk or a permission is at fault, not what the file holds.
        if isinstance(error.__context__, OSError):
            raise error.__context__ from None
        raise


def _options_for(inbox: Path, path: Path) -> _Options:
    """Each folder from the inbox down to the file may add options, the nearest winning."""
    options = _Options()
    for folder in reversed(path.relative_to(inbox).parents):
        if (file := inbox / folder / OPTIONS_FILE).is_file():
            written = read_toml(file)
            try:
                options = _Options(**options.model_dump() | written)
                variable_named(options.variable or "flow")
            except (ValidationError, InputError) as error:
                cause = wrong_settings(error) if isinstance(error, ValidationError) else error
                raise HydromonError(joined(": ", [file, cause])) from None
    return options
