"""Saves what a job has made, in the form that the file's name asks for."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from builder.errors import Error
from builder.files.saving import save_unless_precious, sealed_page
from builder.labels import listed
from cdcm._jobs.listener import Listener

HTML, XLSX, JSON, MARKDOWN, TEXT = ".html", ".xlsx", ".json", ".md", "text"
# These endings promise a format, so are never given plain text. Any other ending may be.
_FORMATS = (
    ".csv .doc .docx .html .jpg .json .ods .odt .pdf .png .pptx .rtf .svg .xls .xlsb .xlsm "
    ".xlsx .xml .zip"
)


def as_json(result: object) -> str:
    """Writes a result as JSON, with each dataclass as an object of its fields."""
    return json.dumps(result, default=vars, indent=1)


def save(
    files: Mapping[Path, bytes], inputs: Iterable[Path | None], force: bool, listener: Listener
) -> None:
    """Writes all of the files or none, and tells the listener of each.

    Without `force`, it refuses to replace one of the job's `inputs` or a user's own work.
    """
    save_unless_precious(files, [path for path in inputs if path], force)
    for path in files:
        listener.wrote(path)


def content_for_ending(
    path: Path, makers: Mapping[str, Callable[[], str | bytes]]
) -> dict[Path, bytes]:
    """Returns {path: content}, made by the function in `makers` for the path's ending.

    An unknown ending gets the TEXT maker, if there is one. Any other ending with no maker, such as
    .pdf, raises `Error`.
    """
    ending = path.suffix.lower()
    form = HTML if ending == ".htm" else ending
    if form not in makers:
        if ending in _FORMATS.split() or TEXT not in makers:
            offers = listed(list(makers), word="or")
            advice = " For a PDF, print the .html page from a browser." if ending == ".pdf" else ""
            raise Error(
                f"{path}: this cannot be saved as {ending or 'a file with no ending'}, "
                f"only as {offers}.{advice}"
            )
        form = TEXT
    content = makers[form]()
    if isinstance(content, str):
        content = (
            sealed_page(content)
            if form in (HTML, MARKDOWN)
            else f"{content}\n".encode(errors="replace")
        )
    return {path: content}
