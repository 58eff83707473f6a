"""Checks and conversions of arguments that several modules share."""

import math
import operator
import re
import sys
from collections.abc import Iterable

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


def as_top(top: int) -> int:
    if operator.index(top) < 1:
        raise ValueError(f"top must be at least 1, not {top}")
    return min(top, sys.maxsize)
