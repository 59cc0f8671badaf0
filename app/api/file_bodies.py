"""A request's file, chunk by chunk: its raw body, or the files of a multipart form."""

import re
from collections.abc import AsyncIterator
from typing import Any

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import ClientDisconnect

from app.errors import InvalidInput
from app.limits import MAX_TRACKER_FILES

FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
_LONGEST_HEADERS = 16_384
_FILE_NAME = re.compile(rb'filename="([^"]{1,255})"')
_Piece = tuple[int, str, bytes]  # a file's place among the files, its name, and some of its bytes


def declared_size(request: Request) -> int:
    """0 if the request does not say."""
    length = request.headers.get("content-length", "")
    return int(length) if length.isdecimal() and len(length) < 30 else 0


async def file_chunks(request: Request) -> AsyncIterator[bytes]:
    """Of the first file. The route must have a `body_limit`."""
    async for number, _, chunk in _pieces(request):
        if not number:
            yield chunk


async def named_files(request: Request) -> list[tuple[str, bytes]]:
    """Each file's name and bytes; a raw body has no name. The route must have a `body_limit`."""
    files: dict[int, tuple[str, list[bytes]]] = {0: ("", [])}
    async for number, name, chunk in _pieces(request):
        if number >= MAX_TRACKER_FILES:
            raise InvalidInput(f"holds over {MAX_TRACKER_FILES:,} files", field="body")
        files[number] = name, files.get(number, ("", []))[1]
        files[number][1].append(chunk)
    return [(name, b"".join(chunks)) for name, chunks in files.values()]


async def _pieces(request: Request) -> AsyncIterator[_Piece]:
    kind, options = parse_options_header(request.headers.get("content-type"))
    try:
        form = _Form(options.get(b"boundary", b"")) if kind == b"multipart/form-data" else None
        async for chunk in request.stream():
            for piece in form.feed(chunk) if form else [(0, "", chunk)]:
                yield piece
    except ClientDisconnect:
        raise InvalidInput("the upload was broken off", field="body") from None
    except FormParserError as error:
        raise InvalidInput(f"is not a multipart form: {error}", field="body") from None
    if form and not form.is_whole:
        raise InvalidInput("the form holds no whole file", field="body")


class _Form:
    def __init__(self, boundary: bytes) -> None:
        self._whole_files = 0
        self._headers = b""
        self._pieces: list[_Piece] = []
        self._parser = MultipartParser(
            boundary,
            {
                "on_header_value": self._on_header,
                "on_part_data": self._on_data,
                "on_part_end": self._on_end,
            },
        )

    @property
    def is_whole(self) -> bool:
        return self._whole_files > 0 and b"filename" not in self._headers

    def feed(self, chunk: bytes) -> list[_Piece]:
        """What this chunk of the form holds of its files."""
        self._pieces = []
        self._parser.write(chunk)
        return self._pieces

    def _on_header(self, data: bytes, start: int, end: int) -> None:
        self._headers = (self._headers + data[start:end])[:_LONGEST_HEADERS]

    def _on_data(self, data: bytes, start: int, end: int) -> None:
        if b"filename" in self._headers:
            named = _FILE_NAME.search(self._headers)
            name = (
                "".join(filter(str.isprintable, named[1].decode(errors="replace"))) if named else ""
            )
            self._pieces.append((self._whole_files, name, data[start:end]))

    def _on_end(self) -> None:
        self._on_data(b"", 0, 0)  # an empty file is a file too
        self._whole_files += b"filename" in self._headers
        self._headers = b""
