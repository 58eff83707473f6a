"""The steps from a text to its terms, in Python, for wherever the engine cannot take over."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from typing import Any

Step = Callable[[Any], Any]

_RUN_OF_SPACES = re.compile(r"\s{2,}")


class Chain:
    """Applies its steps in order. Unlike a closure, it can be pickled."""

    def __init__(self, *steps: Step) -> None:
        self.steps = steps

    def __call__(self, value: Any) -> Any:
        for step in self.steps:
            value = step(value)
        return value


def lower(text: Any) -> Any:
    return text.lower()


def without_marks(text: str) -> str:
    if text.isascii():
        return text
    parts = unicodedata.normalize("NFKD", text)
    marks = {ord(part): None for part in set(parts) if unicodedata.combining(part)}
    return parts.translate(marks)


def only_ascii(text: str) -> str:
    return "".join(filter(str.isascii, unicodedata.normalize("NFKD", text)))


def word_ngrams(words: Iterable[Any], shortest: int, longest: int) -> Any:
    if longest == 1:
        return words
    words, terms = list(words), []
    for size in range(shortest, min(longest, len(words)) + 1):
        if size == 1:
            terms += words
        else:
            terms += map(" ".join, _windows(words, size))
    return terms


def character_ngrams(text: str, shortest: int, longest: int) -> list[str]:
    text, terms = _RUN_OF_SPACES.sub(" ", text), []
    for size in range(shortest, min(longest, len(text)) + 1):
        terms += _windows(text, size)
    return terms


def ngrams_within_words(text: str, shortest: int, longest: int) -> list[str]:
    """Each word gets a space on both sides. If it is still too short, it counts once, whole."""
    terms = []
    for word in text.split():
        padded = f" {word} "
        for size in range(min(shortest, len(padded)), min(longest, len(padded)) + 1):
            terms += _windows(padded, size)
    return terms


def _windows(items: Any, size: int) -> list[Any]:
    return [items[end - size : end] for end in range(size, len(items) + 1)]
