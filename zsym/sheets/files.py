"""Files as people save them, and output that is written whole or not at all."""

from __future__ import annotations

import codecs
import os
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

from zsym import limits
from zsym.errors import ZsymError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: Path, warn: Callable[[str], None]) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise ZsymError(f"Cannot open {path}: {error.strerror}.") from None
    limits.require(len(data), limits.FILE_BYTES, f"The file {path}, in bytes,")
    return decoded(data, str(path), warn)


def decoded(data: bytes, name: str, warn: Callable[[str], None]) -> str:
    """By the byte-order mark; else UTF-16 if it looks so, UTF-8 if it is, or Windows-1252."""
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            if encoding == "cp1252":
                warn(
                    f"{name} is not UTF-8, so it is read as Windows-1252. "
                    "If its letters come out wrong, save it as UTF-8."
                )
            return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    raise ZsymError(f"{name} is no text file that zsym can read: save it as UTF-8.")


def require_new(path: Path, inputs: Iterable[Path]) -> None:
    for source in inputs:
        if path.exists() and source.exists() and path.samefile(source):
            raise ZsymError(f"The output {path} is the input file: choose another name.")


def write_whole(path: Path, data: bytes) -> None:
    """Write beside the file, then move into place, so that a failure leaves the old one."""
    target = path.resolve()
    try:
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(data)
            return
        handle, temporary = tempfile.mkstemp(dir=target.parent, prefix=".zsym-")
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(data)
            os.chmod(temporary, target.stat().st_mode if target.exists() else 0o666 & ~_umask())
            os.replace(temporary, target)
        finally:
            Path(temporary).unlink(missing_ok=True)
    except OSError as error:
        raise ZsymError(f"Cannot write {path}: {error.strerror}.") from None


def _umask() -> int:
    mask = os.umask(0)
    os.umask(mask)
    return mask
