"""Where the package keeps files, and how it writes them safely."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path

from platformdirs import user_cache_path

_CHECKSUM_BYTES = 32


def cache_folder(name: str) -> Path:
    """A folder for things that can be made again; HYBRID_MDAO_CACHE moves it."""
    return Path(os.environ.get("HYBRID_MDAO_CACHE") or user_cache_path("hybrid-mdao")) / name


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """A path to write to, which replaces `target` only once the block has succeeded."""
    partial = target.with_name(f".partial-{os.getpid()}-{target.name}")
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def write_atomically(target: Path, text: str) -> None:
    with atomic_path(target) as partial:
        partial.write_text(text, encoding="utf-8", newline="\n")


def read_cached(file: Path) -> bytes | None:
    """What `write_cached` wrote, or None if the file is missing or damaged."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if checksum == sha256(content).digest() else None


def write_cached(file: Path, content: bytes) -> None:
    with suppress(OSError):  # With a read-only home the content is made again in every run.
        file.parent.mkdir(parents=True, exist_ok=True)
        with atomic_path(file) as partial:
            partial.write_bytes(sha256(content).digest() + content)
