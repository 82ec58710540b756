"""Reading a user's file as bytes and as text."""

import codecs
import gzip
import io
import zipfile
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from hybrid_mdao.common.errors import InputError
from hybrid_mdao.common.notes import assume
from hybrid_mdao.data.limits import MAX_FILE_BYTES, require_at_most

ZIP_MARK = b"PK\x03\x04"
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def require_readable_size(size: int, source: object) -> None:
    require_at_most(size, MAX_FILE_BYTES, "bytes, unpacked", source, "Remove unused columns or years.")


def read_bytes(path: Path) -> bytes:
    """The file's content, unzipped if it is gzip."""
    try:
        require_readable_size(path.stat().st_size, path)
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(path) as packed:
                data = packed.read(MAX_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: cannot be read ({error}). Check the path and the file.") from None
    require_readable_size(len(data), path)
    return data


def zip_members(data: bytes, source: object) -> dict[str, Callable[[], bytes]]:
    """The files in a zip archive by name, each as a function that unpacks it."""

    def attempt(action: Callable[[], Any]) -> Any:
        try:
            return action()
        except Exception as error:  # Each packing method has its own errors.
            raise InputError(
                f"{source}: this is not a readable workbook or zip archive ({error}). Save it again."
            ) from None

    archive = attempt(lambda: zipfile.ZipFile(io.BytesIO(data)))
    require_readable_size(sum(part.file_size for part in archive.filelist), source)
    return {
        part.filename: partial(attempt, partial(archive.read, part))
        for part in archive.filelist
        if not part.is_dir() and not part.filename.startswith("__MACOSX")
    }


def read_text(path: Path) -> str:
    """The file's text, unzipped and decoded, with plain line endings."""
    return decode(read_bytes(path), path)


def decode(data: bytes, source: object) -> str:
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:
        # Digits and separators are the same in every Windows code page.
        text = data.decode("cp1252", errors="replace")
        assume(f"{Path(str(source)).name} is not UTF-8, so its letters are read as Windows-1252.")
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{source}: this is not a text file. Save it as text, or a table as CSV or xlsx.")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    start = data[:200]
    for encoding, high_bytes in {"utf-16-le": start[1::2], "utf-16-be": start[::2]}.items():
        if high_bytes.count(0) > 0.8 * len(high_bytes):
            return encoding
    return "utf-8"
