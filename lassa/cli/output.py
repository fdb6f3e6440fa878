"""Writing to the terminal, to a pipe that may close, and to files that are never left half written."""

import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TextIO

from lassa.errors import InputError


def say(lines: Iterable[str]) -> None:
    """Write lines to standard output. If its reader has gone, as `head` does, the rest is dropped quietly."""
    try:
        _write(sys.stdout, lines)
    except OSError as error:
        raise InputError(f"standard output cannot be written: {error.strerror}") from None


def tell(message: str) -> None:
    """Write a warning or an error, without the control characters by which a file could command a terminal."""
    _write(sys.stderr, ["lassa: " + re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", message)])


def _write(stream: TextIO | None, lines: Iterable[str]) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        for line in lines:
            stream.write(line.encode(encoding, "backslashreplace").decode(encoding) + "\n")
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError):
            raise


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty() and os.environ.get("TERM") != "dumb"


def progress(words: str) -> None:
    """Replace the line of progress, which only a terminal shows. Empty words remove it."""
    if is_terminal(sys.stderr):
        legible = "".join(filter(str.isprintable, words))[: shutil.get_terminal_size().columns - 1]
        print(f"\r\x1b[K{legible}", end="", file=sys.stderr, flush=True)


def destination(name: str, sources: Iterable[str]) -> Path:
    """The path of a file to be written, checked before any long work."""
    path = Path(name)
    try:
        if path.is_dir():
            raise InputError(f"{name}: this is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"{name}: there is no folder {path.parent}")
        if path.suffix == ".toml" or (path.exists() and any(path.samefile(source) for source in sources if source)):
            raise InputError(f"{name}: this is the name of a paper file; choose another for the output")
    except OSError as error:
        raise InputError(f"{name}: cannot be written: {error.strerror}") from None
    return path


def save(path: Path, chunks: Iterable[bytes]) -> None:
    """Write a file whole or not at all: it is made beside its place, and then moved there."""
    try:
        if path.exists() and not path.is_file():  # a device or a named pipe, which must not be replaced
            with path.open("wb") as file:
                file.writelines(chunks)
            return
        target = path.resolve()
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".lassa-") as folder:
            draft = Path(folder, "draft")
            with draft.open("wb") as file:
                file.writelines(chunks)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
