"""Writes files whole or not at all, and never over anyone's work unasked."""

import errno
import os
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

from builder.errors import Error


def seal(archive: zipfile.ZipFile) -> bytes:
    """The comment on a workbook that we write. Saving it from any program drops or breaks this."""
    return b"parts %08x" % (sum(part.CRC for part in archive.infolist()) % 2**32)


def is_untouched_workbook(path: Path) -> bool:
    """Whether the file is just as we wrote it, so that it can be made again."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == seal(archive)
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def refuse_to_overwrite(
    path: Path,
    inputs: Iterable[Path],
    is_ours: Callable[[Path], bool],
    content: bytes | None = None,
) -> None:
    """Raises unless writing here would lose nothing."""
    try:
        if not path.is_file():
            return
        if any(other.exists() and path.samefile(other) for other in inputs):
            raise Error(f"{path}: this is an input. Write somewhere else, or add --force.")
        is_same = path.stat().st_size == len(content or b"") and path.read_bytes() == content
        if not (is_same or is_ours(path)):
            raise Error(
                f"{path}: this file exists and may hold someone's work. "
                "Move it, write somewhere else, or add --force."
            )
    except OSError as error:
        raise _cannot_write(path, error) from error


def save(path: Path, content: bytes) -> None:
    temporary = path.with_name(f".{os.getpid()}-{id(content):x}.part")
    try:
        _refuse_if_open(path)
        if path.exists() and not path.is_file():
            raise Error(f"{path}: cannot write it: that is a folder or a device, not a file.")
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(temporary, path)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise _cannot_write(path, error) from error


def _refuse_if_open(path: Path) -> None:
    """Only Windows stops a rename over an open file, so look for the programs' own markers."""
    for marker in (f"~${path.name}", f".~lock.{path.name}#"):
        if os.path.exists(path) and os.path.exists(path.with_name(marker)):
            raise Error(
                f"{path}: it is open in Excel or LibreOffice. Close it and try again. "
                f"If it is not open, delete {marker}."
            )


def _cannot_write(path: Path, error: OSError) -> Error:
    reason = f"{error.strerror or error}."
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        reason = "the disk is full."
    elif isinstance(error, PermissionError):
        reason = "it is open in Excel or another program, or the folder is read-only."
    elif isinstance(error, FileExistsError | NotADirectoryError):
        reason = "part of that path is a file, not a folder."
    return Error(f"{path}: cannot write it: {reason} The file was not changed.")
