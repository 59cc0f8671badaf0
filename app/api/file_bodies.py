"""A request's file, chunk by chunk: its raw body, or the first file of a multipart form."""

from collections.abc import AsyncIterator
from typing import Any

from fastapi import Request
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import MultipartParser, parse_options_header
from starlette.requests import ClientDisconnect

from app.errors import InvalidInput

FILE_BODY: dict[str, Any] = {
    "requestBody": {
        "required": True,
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
_LONGEST_HEADERS = 16_384


def declared_size(request: Request) -> int:
    """0 if the request does not say."""
    length = request.headers.get("content-length", "")
    return int(length) if length.isdecimal() and len(length) < 30 else 0


async def file_chunks(request: Request) -> AsyncIterator[bytes]:
    """The route must have a `body_limit`."""
    kind, options = parse_options_header(request.headers.get("content-type"))
    try:
        form = _Form(options.get(b"boundary", b"")) if kind == b"multipart/form-data" else None
        async for chunk in request.stream():
            yield form.feed(chunk) if form else chunk
    except ClientDisconnect:
        raise InvalidInput("the upload was broken off", field="body") from None
    except FormParserError as error:
        raise InvalidInput(f"is not a multipart form: {error}", field="body") from None
    if form and not form.has_file:
        raise InvalidInput("the form holds no whole file", field="body")


class _Form:
    def __init__(self, boundary: bytes) -> None:
        self.has_file = False
        self._headers = b""
        self._chunks: list[bytes] = []
        self._parser = MultipartParser(
            boundary,
            {
                "on_header_value": self._on_header,
                "on_part_data": self._on_data,
                "on_part_end": self._on_end,
            },
        )

    def feed(self, chunk: bytes) -> bytes:
        """What this chunk of the form holds of the file."""
        self._chunks = []
        self._parser.write(chunk)
        return b"".join(self._chunks)

    def _on_header(self, data: bytes, start: int, end: int) -> None:
        self._headers = (self._headers + data[start:end])[:_LONGEST_HEADERS]

    def _on_data(self, data: bytes, start: int, end: int) -> None:
        if b"filename" in self._headers and not self.has_file:
            self._chunks.append(data[start:end])

    def _on_end(self) -> None:
        self.has_file |= b"filename" in self._headers
        self._headers = b""
