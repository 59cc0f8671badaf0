"""How commands read their input and write their results."""

import io
import os
import secrets
import shutil
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import BinaryIO, TypeVar

import click

from app.errors import InvalidInput, TooLarge
from app.formats.source import Source

Content = TypeVar("Content")
Write = Callable[[Iterable[str | bytes]], None]

_CHUNK_BYTES = 2**24
_MEMORY_PER_BYTE = 3  # at the least: the bytes, their text, and what is parsed from it

INPUT_FILE = click.Path(allow_dash=True, readable=False, path_type=Path)
output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, allow_dash=True, readable=False, path_type=Path),
    help="Write to this file, whole or not at all, instead of standard output.",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    help="The input's code page, such as cp1251.  [default: UTF-8, UTF-16 or Windows-1252]",
)


def warn(message: str) -> None:
    click.echo(f"angryants: warning: {message}", err=True)


def read_file(reader: Callable[[Source], Content], path: Path, encoding: str | None) -> Content:
    """Read a file, or standard input for `-`, and show what the reader had to assume."""
    if str(path) == "-":
        source = Source("standard input", _read_standard_input(), encoding)
    else:
        with suppress(OSError):  # reading it will say why
            _check_memory(str(path), path.stat().st_size)
        source = Source.from_path(path, encoding)
    content = reader(source)
    for warning in source.warnings:
        warn(warning)
    return content


def _read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InvalidInput("standard input is closed")
    data = io.BytesIO()
    while chunk := sys.stdin.buffer.read(_CHUNK_BYTES):
        data.write(chunk)
        _check_memory("standard input", data.tell())
    return data.getvalue()


def _check_memory(name: str, size: int) -> None:
    """Linux kills a process that outgrows the memory, with no MemoryError to report."""
    if size < _CHUNK_BYTES:
        return
    import psutil  # it slows the start

    if size * _MEMORY_PER_BYTE > (memory := psutil.virtual_memory().total):
        raise TooLarge(f"{name}: too large for {memory / 2**30:.1f} GiB of memory; split it")


@contextmanager
def open_output(path: Path | None, inputs: Iterable[Path | None] = ()) -> Iterator[Write]:
    """Yield a function that writes text as UTF-8.

    Enter it before a long computation, so that a path which cannot be written fails first.
    """
    if path is None or str(path) == "-":
        if sys.stdout is None:
            raise InvalidInput("standard output is closed")
        yield _write_standard_output
        return
    try:
        if path.is_file() and any(
            item and item.exists() and path.samefile(item) for item in inputs
        ):
            raise InvalidInput(f"{path}: the output would overwrite an input")
        # A device or a pipe, such as /dev/null, must not be replaced by a file.
        if path.exists() and not path.is_file():
            with path.open("wb") as file:
                yield partial(_write, file)
        else:
            with _replacing(path.resolve()) as write:
                yield write
    except OSError as error:
        raise InvalidInput(f"{path}: cannot be written: {error.strerror}") from None


def discard_standard_output() -> None:
    """After a write has failed, Python's own flush at exit would fail too, and say so."""
    with suppress(OSError, AttributeError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def unwinding_on_signal() -> Iterator[None]:
    """SIGTERM and SIGHUP run the block's `finally` clauses before they end the process."""
    received: list[int] = []

    def unwind(number: int, _: object) -> None:
        received.append(number)
        if len(received) == 1:
            raise SystemExit(128 + number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    fatal = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in fatal:
            signal.signal(number, unwind)
        yield
    finally:
        for number in fatal:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])


def _write(file: BinaryIO, chunks: Iterable[str | bytes]) -> None:
    for chunk in chunks:
        data = chunk if isinstance(chunk, bytes) else chunk.encode(errors="replace")
        left = memoryview(data)
        while left:  # an unbuffered file may take only a part
            left = left[file.write(left) :]
    file.flush()


def _write_standard_output(chunks: Iterable[str | bytes]) -> None:
    try:
        _write(sys.stdout.buffer, chunks)
    except OSError as error:
        discard_standard_output()
        raise InvalidInput(f"standard output: cannot be written: {error.strerror}") from None


@contextmanager
def _replacing(target: Path) -> Iterator[Write]:
    """The draft exists only from the first write: a solver would not heed a signal handler."""
    draft = target.with_name(f".angryants-{secrets.token_hex(6)}.part")

    @contextmanager
    def open_draft() -> Iterator[BinaryIO]:
        with unwinding_on_signal():
            try:
                with draft.open("xb") as file:
                    yield file
            finally:
                draft.unlink(missing_ok=True)

    with open_draft():
        pass  # fails now if the folder cannot be written
    with ExitStack() as stack:
        opened = cache(lambda: stack.enter_context(open_draft()))
        yield lambda chunks: _write(opened(), chunks)
        os.fsync(opened().fileno())
        opened().close()
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
