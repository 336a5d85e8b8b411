"""Reads a file's bytes, tells what kind of file it is, and decodes text however it was saved."""

import codecs
import os
import re
import stat
from collections.abc import Sequence
from pathlib import Path

from builder.errors import unreadable
from builder.files import limits

_ZIP, _OLD_OFFICE = b"PK", b"\xd0\xcf\x11\xe0"
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_CONFLICT = re.compile(r'^"?(?:<{7}|>{7})(?![<>])', re.MULTILINE)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    """Returns a file's bytes. Raises `InputError` if it is unreadable, empty or too large."""
    file = str(path)
    if is_lock_file(path):
        raise unreadable(file, "it is only the marker that Excel keeps beside an open workbook.")
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or pipe"
            raise unreadable(file, f"this is {kind}, not a file.")
        with path.open("rb") as stream:
            start = stream.read(4)
            is_packed = start.startswith((_ZIP, _OLD_OFFICE))
            limit = limits.WORKBOOK_BYTES if is_packed else limits.TEXT_FILE_BYTES
            if status.st_size > limit:
                raise too_large(file, f"{status.st_size / limits.MB:,.1f} MB", limit // limits.MB)
            content = start + stream.read()
    except FileNotFoundError:
        raise unreadable(file, "there is no such file.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise unreadable(file, f"cannot read it: {reason}.") from error
    if not content.strip():
        raise unreadable(file, "the file is empty.")
    return content


def is_lock_file(path: Path) -> bool:
    """Whether a path names the lock file that Excel keeps beside an open workbook."""
    return path.name.startswith("~$") and path.suffix.lower() in _WORKBOOK_SUFFIXES


def without_lock_files(names: Sequence[str]) -> list[str]:
    """Returns file names without Excel's lock files, which a wildcard may have matched.

    If none of the other names is a workbook, every name is kept.
    """
    others = [name for name in names if not is_lock_file(Path(name))]
    has_workbook = any(Path(name).suffix.lower() in _WORKBOOK_SUFFIXES for name in others)
    return others if has_workbook else list(names)


def too_large(file: str, found: str, limit: int) -> Exception:
    """Makes the error for a file that is past one of the limits."""
    return unreadable(file, f"it is too large: found {found}, and the limit is {limit:,}.")


def is_workbook(path: Path, content: bytes) -> bool:
    """Whether a file's content is that of an xlsx workbook.

    It raises `InputError` for the kinds that cannot be read, such as .xls or encrypted files.
    """
    if content.startswith(_OLD_OFFICE):
        if "DRMEncrypted".encode("utf-16-le") in content:
            raise unreadable(
                str(path),
                "it is encrypted by a sensitivity label, or is password-protected. "
                "Save a copy under a label that does not encrypt, and with no password.",
            )
        if "EncryptedPackage".encode("utf-16-le") in content:
            raise unreadable(str(path), "it is password-protected. Save a copy with no password.")
        raise unreadable(
            str(path), "it is an old .xls workbook, or password-protected. Save it as plain .xlsx."
        )
    if path.suffix.lower() in _WORKBOOK_SUFFIXES and not content.startswith(_ZIP):
        raise unreadable(str(path), "it is named as a workbook, but is not an .xlsx or .xlsm file.")
    return content.startswith(_ZIP)


def decode_text(content: bytes, file: str) -> str:
    """Decodes a text file, whatever its encoding, and ends each line with a line feed."""
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) // 4:
        encoding = (
            "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
        )
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise unreadable(
                file, f"it is cut off or damaged: it is not valid {encoding}."
            ) from None
        text = _decode_line_by_line(content)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise unreadable(file, "it is not a YAML, CSV or xlsx file: it holds binary data.")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if marker := _CONFLICT.search(text):
        line = 1 + text.count("\n", 0, marker.start())
        message = (
            f"line {line} marks a merge conflict. Keep one side of it, and delete the markers."
        )
        raise unreadable(file, message)
    return text


def _decode_line_by_line(content: bytes) -> str:
    """Decodes each line as UTF-8, or failing that as Windows-1252 or the MS-DOS code page.

    A file that has been through two editors can have lines in different encodings.
    """
    lines = content.splitlines(keepends=True)
    not_utf8 = {line for line in lines if line.decode("utf-8", "ignore").encode() != line}
    # A pound sign is the byte 0x9C in "CSV (MS-DOS)", and 0xA3 in Windows-1252.
    found = b"".join(not_utf8)
    other = "cp850" if b"\x9c" in found and b"\xa3" not in found else "cp1252"
    return "".join(line.decode(other if line in not_utf8 else "utf-8", "replace") for line in lines)
