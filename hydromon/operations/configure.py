"""Changing settings and job times for an administrator, in the files that they could edit by hand.

The rest of each file, comments too, stays as it was. Every change is recorded, with who made it.
"""

import os
from collections.abc import Callable, Mapping
from functools import reduce
from hashlib import sha256
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import ValidationError

from hydromon.errors import InputError
from hydromon.files import write_atomically
from hydromon.messages import Message, joined
from hydromon.operations.schedule.jobs import job_named, load_jobs, timetable_from
from hydromon.pipeline.publishing.logo import image_type
from hydromon.pipeline.work import Work
from hydromon.readers.options import MEGABYTE
from hydromon.settings import SETTINGS_FILE, Settings, load_settings, read_toml, wrong_settings
from hydromon.store.changes import record_change
from hydromon.store.sql import lock_until_commit
from hydromon.text import decode

Values = Mapping[str, Any]
"""By dotted name. None removes one, so that its default holds."""

LARGEST_LOGO_MB = 2


def overriding_variable(setting: str) -> str | None:
    """The variable that is set, if any, and that the file therefore cannot change it from."""
    name = f"HYDROMON_{setting.replace('.', '__')}".upper()
    return name if any(key.upper() == name and value for key, value in os.environ.items()) else None


def change_settings(work: Work, values: Values) -> bool:
    """Returns whether any differed from those in force."""
    home = work.installation.home
    now = load_settings(home).model_dump(mode="json")
    changed = {name: new for name, new in values.items() if _within(now, name) != new}
    if variable := next(filter(None, map(overriding_variable, changed)), None):
        said = Message("the variable %(name)s sets this: change it where the server is started")
        raise InputError(said.filled(name=variable))
    if changed:
        _rewrite(work, home / SETTINGS_FILE, changed, lambda written: Settings(**written))
    return bool(changed)


def save_logo(work: Work, content: bytes) -> str:
    """Returns its name in the home. A new one gets a new name, so none is overwritten."""
    media_type = image_type(content)
    if not media_type or len(content) > LARGEST_LOGO_MB * MEGABYTE:
        said = Message("a logo is a PNG, JPEG or SVG file of up to %(most)s MB")
        raise InputError(said.filled(most=LARGEST_LOGO_MB))
    suffix = media_type.removeprefix("image/").removesuffix("+xml")
    name = f"logo-{sha256(content).hexdigest()[:8]}.{suffix}"
    write_atomically(work.installation.home / name, content)
    return name


def change_job(work: Work, job: str, values: Values) -> bool:
    """Returns whether its timetable is now another."""
    home = work.installation.home
    before = load_jobs(home)[job_named(job)]
    _rewrite(work, home / "jobs" / f"{job}.toml", values, lambda own: timetable_from(job, own))
    return load_jobs(home)[job] != before


def _within(settings: dict[str, Any], name: str) -> Any:
    return reduce(lambda group, key: group[key], name.split("."), settings)


def _rewrite(
    work: Work, path: Path, values: Values, check: Callable[[dict[str, Any]], object]
) -> None:
    with work.database.transaction() as connection:
        lock_until_commit(connection, "settings")
        # `read_toml` says what is wrong with a file that cannot be read.
        text = decode(path.read_bytes()) if path.is_file() and read_toml(path) is not None else ""
        document = tomlkit.parse(text)
        for name, value in values.items():
            *sections, key = name.split(".")
            table: Any = reduce(lambda outer, each: outer.setdefault(each, {}), sections, document)
            if value is None:
                table.pop(key, None)
            else:
                table[key] = value
        written = tomlkit.dumps(document)
        try:
            check(tomlkit.parse(written).unwrap())
        except ValidationError as error:
            raise InputError(joined(": ", [path.name, wrong_settings(error)])) from None
        record_change(connection, work.author, "settings", path.name, dict(values))
        mode = path.stat().st_mode & 0o777 if path.is_file() else 0o666
        write_atomically(path.resolve(), written.encode(), mode)
