"""Which token patterns the engine is known to match exactly as Python's `re` does."""

import re

DEFAULT_PATTERN = r"(?u)\b\w\w+\b"
# The engine finds these without a regular expression. None can match a surrogate.
WORD_PATTERNS = frozenset(
    flag + pattern
    for flag in ("", "(?u)")
    for pattern in (r"\b\w\w+\b", r"\b\w+\b", r"\w+", r"\b[^\W\d_]{2,}\b")
)

# A grammar of the plain patterns. It leaves out whatever can match nothing, flags, anchors,
# capture groups, look-around, lazy and possessive repeats, and all but the common escapes.
_ESCAPE = r"\\[wWdDsSnt!-/:-@\[-`{-~]"
_SET = rf"\[\^?+(?:{_ESCAPE}|[^\\\[\]])++\]"
_ATOM = rf"(?:{_ESCAPE}|{_SET}|[^\\\[\](){{}}|*+?^$])"
_REQUIRED = rf"{_ATOM}(?:\+|\{{[1-9][0-9]?(?:,[0-9]{{0,2}})?\}})?+(?![*?])"
_OPTIONAL = rf"(?:{_ATOM}[*?]|\\b)"
_GROUP = rf"\(\?:{_REQUIRED}(?:{_REQUIRED}|{_OPTIONAL})*+\)[*+?]?"
_BRANCH = rf"{_OPTIONAL}*+{_REQUIRED}(?:{_REQUIRED}|{_OPTIONAL}|{_GROUP})*+"
_PLAIN = re.compile(rf"(?:\(\?u\))?{_BRANCH}(?:\|{_BRANCH})*+")


def is_plain(pattern: object) -> bool:
    if not isinstance(pattern, str) or "--" in pattern or not _PLAIN.fullmatch(pattern):
        return False
    try:
        re.compile(pattern)
    except re.error:
        return False
    return True
