"""Checks and conversions of arguments that several modules share."""

import operator
import re
from collections.abc import Iterable

_SURROGATE = re.compile("[\ud800-\udfff]")


def without_surrogates(text: str) -> str:
    """A lone surrogate has no UTF-8 form. Like it, U+FFFD is no part of any word."""
    return text if text.isascii() else _SURROGATE.sub("\ufffd", text)


def as_list(value: str | Iterable[str] | None) -> list[str]:
    if value is None:
        return []
    return [value] if isinstance(value, str) else list(value)


def check_top(top: int) -> None:
    if operator.index(top) < 1:
        raise ValueError(f"top must be at least 1, not {top}")
