"""Checks and conversions of arguments that several modules share."""

import datetime
import json
import math
import operator
import re
import sys
from collections.abc import Iterable, Mapping

_SURROGATE = re.compile("[\ud800-\udfff]")


def without_surrogates(text: str) -> str:
    """A lone surrogate has no UTF-8 form. Like it, U+FFFD is no part of any word."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def as_name(value: object) -> str | None:
    """Labels and the like are often numbers, and pandas has NaN for a missing one."""
    is_missing = value is None or (isinstance(value, float) and math.isnan(value))
    return None if is_missing else without_surrogates(str(value))


def as_list(value: object) -> list[str]:
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    return [name for name in map(as_name, items) if name is not None]


def as_number(value: float | None) -> float | None:
    return None if value is None else float(value)


def as_date(value: object) -> str | None:
    """pandas has NaT for a missing date, which is the only one that differs from itself."""
    if isinstance(value, datetime.date):
        return value.isoformat() if value == value else None  # noqa: PLR0124
    return as_name(value)


def as_json(meta: Mapping[str, object]) -> str:
    return without_surrogates(json.dumps(_plain(meta), ensure_ascii=False))


def _plain(value: object) -> object:
    """The value in types that JSON has. NumPy's become Python's, and NaN is a missing value."""
    if isinstance(value, datetime.date):
        return as_date(value)
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple | set):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value if value is None or isinstance(value, str | int | float) else str(value)


def as_top(top: int) -> int:
    if operator.index(top) < 1:
        raise ValueError(f"top must be at least 1, not {top}")
    return min(top, sys.maxsize)
