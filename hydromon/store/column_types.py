"""Columns that hold more than Postgres' own types say."""

import math
from typing import Any

from sqlalchemy import BindParameter, ColumnElement, Dialect, Text, TypeDecorator, cast, type_coerce
from sqlalchemy.dialects.postgresql import JSONB
from sqlalchemy.types import UserDefinedType

from hydromon.errors import Failure
from hydromon.messages import Message
from hydromon.text import printable


class JsonText(UserDefinedType[str]):
    """JSON that comes back as the very text that went in, which jsonb would not."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "JSON"

    def bind_expression(self, value: BindParameter[str]) -> ColumnElement[str]:
        return cast(type_coerce(value, Text), self)

    def column_expression(self, column: ColumnElement[str]) -> ColumnElement[str]:
        return cast(column, Text)


class MessageJson(TypeDecorator[Message]):
    impl = JSONB(none_as_null=True)
    cache_ok = True

    def process_bind_param(self, value: Message | None, dialect: Dialect) -> Any:
        return None if value is None else _storable(value.to_json())

    def process_result_value(self, value: Any, dialect: Dialect) -> Message | None:
        return None if value is None else Message.from_json(value)


class MessagesJson(TypeDecorator[list[Message]]):
    impl = JSONB
    cache_ok = True

    def process_bind_param(self, value: list[Message] | None, dialect: Dialect) -> Any:
        return [_storable(each.to_json()) for each in value or []]

    def process_result_value(self, value: Any, dialect: Dialect) -> list[Message]:
        return [Message.from_json(each) for each in value]


class FailuresJson(TypeDecorator[dict[str, Failure]]):
    """Each model's `cause` and `detail`."""

    impl = JSONB
    cache_ok = True

    def process_bind_param(self, value: dict[str, Failure] | None, dialect: Dialect) -> Any:
        failures = (value or {}).items()
        return _storable({m: {"cause": f.cause, "detail": f.detail.to_json()} for m, f in failures})

    def process_result_value(self, value: Any, dialect: Dialect) -> dict[str, Failure]:
        return {m: Failure(Message.from_json(f["detail"]), f["cause"]) for m, f in value.items()}


def _storable(value: Any) -> Any:
    """A file's name or a crash's message may hold anything, and Postgres takes only text."""
    if isinstance(value, dict):
        return {name: _storable(inner) for name, inner in value.items()}
    if isinstance(value, str):
        return "\n".join(map(printable, value.splitlines()))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
