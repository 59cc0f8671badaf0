"""Measures JSON without parsing it: parsed, a few megabytes of brackets fill gigabytes."""

from app.errors import InvalidInput, TooLarge
from app.limits import MAX_JSON_CONTAINERS, MAX_JSON_DEPTH, MAX_JSON_VALUES

_ONE_KIND_OF_BRACKET = bytes.maketrans(b"{}", b"[]")
_ALL_ELSE = bytes(set(range(256)) - set(b'[]{}"'))


def check_json_shape(text: bytes) -> None:
    # Brackets and commas in strings are counted too, but no real text holds that many.
    if len(text) > MAX_JSON_CONTAINERS and (
        text.count(b"[") + text.count(b"{") > MAX_JSON_CONTAINERS
        or text.count(b",") >= MAX_JSON_VALUES
    ):
        raise TooLarge(
            f"holds over {MAX_JSON_CONTAINERS:,} objects and lists, or {MAX_JSON_VALUES:,} values",
            field="body",
        )
    if _is_too_deep(_brackets(text)):
        raise InvalidInput(f"is nested over {MAX_JSON_DEPTH} levels deep", field="body")


def _brackets(text: bytes) -> bytes:
    """Those outside strings."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = text.translate(_ONE_KIND_OF_BRACKET, _ALL_ELSE).replace(b'""', b"")
    return b"".join(marks.split(b'"')[::2])


def _is_too_deep(brackets: bytes) -> bool:
    for _ in range(MAX_JSON_DEPTH):
        outer = brackets.replace(b"[]", b"")  # takes off the innermost level
        if outer == brackets:
            return outer.count(b"[") > MAX_JSON_DEPTH  # never closed
        brackets = outer
    return b"[" in brackets
