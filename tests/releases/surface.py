"""The public surface as lines of text, each a fact that someone's program may rely on.

A release stores its lines, and every later one must still give them all.
"""

import inspect
import json
from typing import Literal, get_args, get_origin

import typer

import hydromon
from hydromon.cli import app
from hydromon.models import MODELS
from hydromon.settings import Settings
from hydromon.web.api import docs
from tests.support.fixtures import run_command
from tests.support.samples import river

# Prose may be reworded.
_PROSE = ("description", "summary", "title", "examples")


def surface(home):
    """`home` holds some scored forecasts and a bulletin."""
    return [
        *_commands(typer.main.get_command(app), "hydromon"),
        *_settings(Settings.model_json_schema()),
        *_outputs(home),
        *_api(json.loads(docs.openapi().body)),
        *_python(),
    ]


def _commands(command, path):
    required = [each.opts[0] for each in command.params if each.required and _is_flag(each)]
    arguments = [each for each in command.params if not _is_flag(each)]
    yield f"{path} needs {sum(each.required for each in arguments)} arguments and {required}"
    for each in command.params:
        name = each.opts[0] if _is_flag(each) else f"argument {arguments.index(each)}"
        many = " repeated" if each.multiple or each.nargs == -1 else ""
        value = "no value" if getattr(each, "is_flag", False) else "a value"
        yield f"{path} {name}{many} takes {value}, by default {each.default}"
        yield from (f"{path} {name} may be {one}" for one in _choices(each))
    for name, inner in getattr(command, "commands", {}).items():
        yield from _commands(inner, f"{path} {name}")


def _choices(parameter):
    annotation = parameter.type_descriptor.annotation
    return get_args(annotation) if get_origin(annotation) is Literal else ()


def _is_flag(parameter):
    return parameter.opts[0].startswith("-")


def _settings(schema):
    def fields(section, path):
        for name, field in section["properties"].items():
            inner = field.get("$ref") or _reference(field.get("additionalProperties"))
            if inner:
                yield from fields(schema["$defs"][inner.rpartition("/")[2]], f"{path}{name}.")
            else:
                yield from _facts(f"setting {path}{name}", field)

    return fields(schema, "")


def _reference(schema):
    return isinstance(schema, dict) and schema.get("$ref")


def _outputs(home):
    for command in ("export observations", "export forecasts", "audit --format csv"):
        yield from _columns(command, run_command(home, *command.split()).stdout)
    bulletin = run_command(home, "bulletin", "--month", "2011-11").stdout
    [table] = [line for line in bulletin.splitlines() if line.endswith("-en.csv")]
    yield from _columns("the bulletin's CSV", (home / table).read_text("utf-8-sig"))
    status = json.loads(run_command(home, "status", "--format", "json").stdout)
    yield from (f"status has {name}" for name in status)
    for name, value in status["last_runs"][0].items():
        yield f"status has last_runs.{name}, {type(value).__name__}"


def _columns(name, table):
    header = table.partition("\n")[0].split(",")
    return (f"{name}: column {at} is {column}" for at, column in enumerate(header))


def _api(description):
    for path, methods in description["paths"].items():
        for method, operation in methods.items():
            route, parameters = f"{method.upper()} {path}", operation.pop("parameters")
            yield f"{route} needs {[each['name'] for each in parameters if each['required']]}"
            for each in parameters:
                yield from _facts(f"{route} {each['in']} {each['name']}", each["schema"])
            yield from _facts(route, operation)
    for name, schema in description["components"]["schemas"].items():
        for field, about in schema["properties"].items():
            yield from _facts(f"field {name}.{field}", about)
        yield from (f"field {name}.{each} is always there" for each in schema.get("required", ()))


def _facts(path, schema):
    """A line for each leaf of a JSON schema. Lists of choices may grow."""
    for key, value in schema.items():
        if key in _PROSE:
            continue
        if isinstance(value, dict) and value:
            yield from _facts(f"{path} {key}", value)
        elif key == "anyOf":
            yield from (line for each in value for line in _facts(path, each))
        else:
            yield from (f"{path} {key} {each}" for each in (value if key == "enum" else [value]))


def _python():
    flows = river()
    fitted = hydromon.fit(flows, "climatology")
    for function in (hydromon.check, hydromon.fill, hydromon.fit, fitted.forecast):
        for at, each in enumerate(inspect.signature(function).parameters.values()):
            place = at if each.kind == each.POSITIONAL_OR_KEYWORD else each.kind.description
            default = "none" if each.default is each.empty else repr(each.default)
            yield f"{function.__name__} takes {each.name} ({place}), default {default}"
    tables = {
        "check": hydromon.check(flows),
        "fill": hydromon.fill(flows),
        "forecast": fitted.forecast(),
    }
    for name, table in tables.items():
        yield f"{name} has an index of {table.index.dtype}"
        yield from _columns(name, ",".join(table.columns))
    yield from (f"summary has {name}" for name in fitted.summary)
    for name, model in MODELS.items():
        yield from (f"model {name} takes {option}" for option in model.options)
