"""Reading a user's file as text."""

import codecs
import gzip
from pathlib import Path

from hybrid_mdao.errors import InputError


def read_text(path: Path) -> str:
    """The file's text, unzipped and decoded, with plain line endings."""
    try:
        data = path.read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
    except (OSError, EOFError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Check the path and the file.") from None
    return _decode(data).replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
