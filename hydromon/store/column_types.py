"""Columns that hold more than Postgres' own types say."""

from typing import Any

from sqlalchemy import BindParameter, ColumnElement, Text, cast, type_coerce
from sqlalchemy.types import UserDefinedType


class JsonText(UserDefinedType[str]):
    """JSON that comes back as the very text that went in, which jsonb would not."""

    cache_ok = True

    def get_col_spec(self, **_: Any) -> str:
        return "JSON"

    def bind_expression(self, value: BindParameter[str]) -> ColumnElement[str]:
        return cast(type_coerce(value, Text), self)

    def column_expression(self, column: ColumnElement[str]) -> ColumnElement[str]:
        return cast(column, Text)
