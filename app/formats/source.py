"""A file's bytes under the name that its owner knows it by, and their decoding."""

import codecs
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from app.errors import InvalidInput

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
HDF5_SIGNATURE = b"\x89HDF"
_PICKLE = (
    "which can run code and is never loaded; idtracker.ai's can be converted with "
    "idtrackerai_format SESSION --formats h5, and of DeepLabCut's files the .h5 is read"
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a workbook or a zip archive; save it as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save it as CSV",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    HDF5_SIGNATURE: "an HDF5 file; export it as CSV",
    b"\x93NUMPY": f"a NumPy file, as a rule a pickle, {_PICKLE}",
    b"PAR1": "a Parquet file; export it as CSV or, from idtracker.ai, as HDF5",
    **{bytes([0x80, protocol]): f"a Python pickle, {_PICKLE}" for protocol in range(2, 6)},
}
_WINDOWS_1252 = [bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256)]
_ESCAPED_AS_WINDOWS_1252 = {0xDC00 + byte: _WINDOWS_1252[byte] for byte in range(128, 256)}


@dataclass(frozen=True, eq=False)
class Source:
    """`encoding` applies to a file without a byte-order mark; None detects it.

    Readers add to `warnings` whatever they had to assume. Show them to the user.
    A name that differs from one of `known_names` only in its Unicode form is read as that one.
    """

    name: str
    data: bytes = field(repr=False)
    encoding: str | None = None
    warnings: list[str] = field(default_factory=list)
    known_names: Collection[str] = ()

    @classmethod
    def from_path(cls, path: Path | str, encoding: str | None = None) -> Self:
        try:
            return cls(str(path), Path(path).read_bytes(), encoding)
        except OSError as error:
            raise InvalidInput(f"{path}: cannot be read: {error.strerror}") from None

    @property
    def is_binary(self) -> bool:
        return self.data.startswith(tuple(_OTHER_FORMATS))

    def error(self, cause: str, line: int | None = None) -> InvalidInput:
        return InvalidInput(self._locate(cause, line))

    def warn(self, cause: str, line: int | None = None) -> None:
        if (warning := self._locate(cause, line)) not in self.warnings:
            self.warnings.append(warning)

    def text(self) -> str:
        for signature, kind in _OTHER_FORMATS.items():
            if self.data.startswith(signature):
                raise self.error(f"this is {kind}")
        encoding = self._marked_encoding() or self.encoding or self._unmarked_utf16()
        text = self._decode(encoding) if encoding else self._decode_leniently()
        if (position := text.find("\0")) >= 0:
            raise self.error("this is not text: it holds a zero byte", _line_of(text[:position]))
        return text.lstrip("\ufeff")

    def _locate(self, cause: str, line: int | None) -> str:
        return f"{self.name}: {cause}" if line is None else f"{self.name}, line {line}: {cause}"

    def _marked_encoding(self) -> str | None:
        marks = _BYTE_ORDER_MARKS | ({codecs.BOM_UTF8: "utf-8"} if self.encoding else {})
        return next((name for mark, name in marks.items() if self.data.startswith(mark)), None)

    def _unmarked_utf16(self) -> str | None:
        """Digits and separators have a zero for one of their two bytes."""
        start = self.data[:4096]
        for offset, name in enumerate(("utf-16-be", "utf-16-le")):
            if start[offset::2].count(0) > len(start) / 4 > start[1 - offset :: 2].count(0):
                return name
        return None

    def _decode(self, encoding: str) -> str:
        try:
            return self.data.decode(encoding)
        except UnicodeDecodeError as error:
            line = _line_of(self.data[: error.start].decode(encoding, "replace"))
            raise self.error(f"this is not {encoding} text: {error.reason}", line) from None
        except (LookupError, ValueError):
            raise self.error(f"there is no text encoding named {encoding!r}") from None

    def _decode_leniently(self) -> str:
        """A few short names cannot tell code pages apart, and no number depends on the choice."""
        try:
            return self.data.decode()
        except UnicodeDecodeError as error:
            self.warn(
                "this is not UTF-8, so it was read as Windows-1252; if names look wrong, "
                "save the file as UTF-8 or name its encoding (--encoding)",
                _line_of(self.data[: error.start].decode()),
            )
        return self.data.decode(errors="surrogateescape").translate(_ESCAPED_AS_WINDOWS_1252)


def _line_of(before: str) -> int:
    return before.count("\n") + before.count("\r") - before.count("\r\n") + 1


def quoted(cell: str) -> str:
    """A cell as a message shows it: short, and with control characters escaped."""
    return repr(cell if len(cell) <= 40 else f"{cell[:40]}...")
