"""Jinja templates, with the operator's own winning over the shipped ones.

Every template sees the Translator as `t`, and has `_`, `ngettext`, `pgettext` and `{% trans %}`.
A per cent sign is `%%` in those functions, and a plain `%` in `{% trans %}`.
A `Message` is shown translated; before another filter, it needs the filter `said`.
All but `.txt` templates escape what they show.
"""

import base64
import io
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path

import jinja2
from jinja2.loaders import split_template_path

from hydromon.batches import batches
from hydromon.messages import Message, verbatim
from hydromon.reports.overrides import OverrideError, Stamp, read_override, stamp
from hydromon.reports.pdf import document_formats
from hydromon.reports.translation import translator
from hydromon.resources import shipped

EXTENSIONS = ["jinja2.ext.i18n"]


def render(
    template: str, language: str, overrides: Path | None = None, /, **context: object
) -> str:
    """Fill a template. A fault in one of the operator's is an OverrideError with its line."""
    with _blaming(overrides):
        return environment(language, overrides).get_template(template).render(context)


def render_bytes(
    template: str, language: str, overrides: Path | None = None, /, **context: object
) -> bytes:
    """In UTF-8, a little at a time: as text, a large document takes several times its size."""
    output = io.BytesIO()
    with _blaming(overrides):
        pieces = environment(language, overrides).get_template(template).generate(context)
        output.writelines("".join(batch).encode() for batch in batches(pieces, 10_000))
    return output.getvalue()


@contextmanager
def _blaming(overrides: Path | None) -> Iterator[None]:
    try:
        yield
    except OverrideError:
        raise
    except Exception as error:
        for frame in reversed(traceback.extract_tb(error.__traceback__)):
            path = Path(frame.filename)
            if overrides and path.is_relative_to(overrides):
                raise OverrideError.at(path, frame.lineno, _cause(error)) from None
        if overrides and stamp(overrides) and isinstance(error, jinja2.TemplateError):
            # A shipped template can fail for want of something that an override left out.
            raise OverrideError.at(overrides, None, _cause(error)) from error
        raise


def environment(language: str, overrides: Path | None = None) -> jinja2.Environment:
    """It is cached and shared between threads: pass values to `render`, don't add globals."""
    return _environment(language, overrides, stamp(overrides))


def data_url(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def sentence_case(text: str) -> str:
    """Raise the first letter and leave the rest, unlike `capitalize`."""
    return text[:1].upper() + text[1:]


@lru_cache(maxsize=8)
def _environment(language: str, overrides: Path | None, _stamp: Stamp) -> jinja2.Environment:
    ours = jinja2.FileSystemLoader(shipped("templates"))
    # An override can extend the template that it replaces as "shipped/NAME".
    loaders: list[jinja2.BaseLoader] = [ours, jinja2.PrefixLoader({"shipped": ours})]
    if overrides:
        loaders.insert(0, _override_loader(overrides))
    t = translator(language, overrides)
    env = jinja2.Environment(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=jinja2.select_autoescape(disabled_extensions=["txt"], default=True),
        undefined=jinja2.StrictUndefined,
        extensions=EXTENSIONS,
        finalize=lambda value: t.say(value) if isinstance(value, Message) else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    env.policies["ext.i18n.trimmed"] = True
    env.install_gettext_callables(  # type: ignore[attr-defined]
        lambda message: t.lookup(None, message), t.lookup_plural, newstyle=True, pgettext=t.lookup
    )
    env.globals.update(
        t=t, data_url=data_url, font_url=_font_url, document_formats=document_formats
    )
    env.filters.update(sentence=sentence_case, said=t.say)
    return env


def _override_loader(folder: Path) -> jinja2.BaseLoader:
    def load(name: str) -> tuple[str, str, Callable[[], bool]] | None:
        path = folder.joinpath(*split_template_path(name))
        # An edit changes the folder's stamp, and with it the whole environment.
        return (read_override(path), str(path), lambda: True) if path.is_file() else None

    return jinja2.FunctionLoader(load)


def _cause(error: Exception) -> Message:
    if isinstance(error, jinja2.TemplateNotFound):
        return Message("there is no template %(name)s", name=repr(error.name))
    if isinstance(error, RecursionError):
        return Message('it includes itself: name the original as "shipped/NAME"')
    return verbatim(str(getattr(error, "message", None) or error).rstrip("."))


@cache
def _font_url(name: str) -> str:
    return data_url((shipped("templates") / "fonts" / name).read_bytes(), "font/ttf")
