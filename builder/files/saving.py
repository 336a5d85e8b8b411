"""Writes files whole or not at all, and overwrites a user's work only when told to."""

import errno
import os
import zipfile
import zlib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from builder.errors import Error

_PAGE_SEAL = b"<!-- %08x -->\n"


def seal(archive: zipfile.ZipFile) -> bytes:
    """Returns a checksum of a workbook's parts, to be stored as its zip comment.

    Saving the workbook from any other program drops the comment or makes it wrong.
    """
    return b"parts %08x" % (sum(part.CRC for part in archive.infolist()) % 2**32)


def sealed_page(html: str) -> bytes:
    """Encodes a page, and ends it with a checksum that shows whether it is later edited."""
    content = html.encode("utf-8", errors="replace")
    return content + _PAGE_SEAL % zlib.crc32(content)


def _is_untouched(path: Path) -> bool:
    """Whether a page or workbook still matches its seal, and so has not been edited."""
    if path.suffix.lower() in (".html", ".htm", ".md"):
        content, length = path.read_bytes(), len(_PAGE_SEAL % 0)
        return content[-length:] == _PAGE_SEAL % zlib.crc32(content[:-length])
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == seal(archive)
    except (ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def save_unless_precious(files: Mapping[Path, bytes], inputs: Sequence[Path], force: bool) -> None:
    """Writes the files, but without `force` refuses to replace an input or anyone's work.

    No file is replaced until all of them have been written under temporary names.
    """
    temporary = {path: path.parent / f".{os.getpid()}-{id(path):x}.part" for path in files}
    path = Path()
    try:
        for path, content in files.items():
            _refuse_if_unwritable(path)
            if path.exists() and not force:
                _refuse_if_precious(path, content, inputs)
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with temporary[path].open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
        for path in files:
            os.replace(temporary[path], path)
    except OSError as error:
        raise _cannot_write(path, error) from error
    finally:
        for leftover in temporary.values():
            with suppress(OSError):
                leftover.unlink()


def _refuse_if_precious(path: Path, content: bytes, inputs: Iterable[Path]) -> None:
    """Raises `Error` if writing `content` would overwrite an input or a user's work."""
    if any(os.path.exists(other) and path.samefile(other) for other in inputs):
        raise Error(f"{path}: this is an input. Write somewhere else, or add --force.")
    is_same = path.stat().st_size == len(content) and path.read_bytes() == content
    if not (is_same or _is_untouched(path)):
        raise Error(
            f"{path}: this file exists and may hold someone's work. "
            "Move it, write somewhere else, or add --force."
        )


def _refuse_if_unwritable(path: Path) -> None:
    """Raises `Error` if the path is a folder or a device, or is open in Excel or LibreOffice."""
    if path.exists() and not path.is_file():
        raise Error(f"{path}: cannot write it: that is a folder or a device, not a file.")
    # Only Windows stops a rename over an open file, so look for the programs' own markers.
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.exists(path) and os.path.exists(path.with_name(marker)):
            raise Error(
                f"{path}: it is open in Excel or LibreOffice. Close it and try again. "
                f"If it is not open, delete {marker}."
            )


def _cannot_write(path: Path, error: OSError) -> Error:
    """Returns an `Error` that explains in plain words why a file could not be written."""
    reason = f"{error.strerror or error}."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        reason = "the disk is full."
    elif isinstance(error, PermissionError):
        reason = "it is open in Excel or another program, or the folder is read-only."
    elif isinstance(error, FileExistsError | NotADirectoryError):
        reason = "part of that path is a file, not a folder."
    return Error(f"{path}: cannot write it: {reason} The file was not changed.")
