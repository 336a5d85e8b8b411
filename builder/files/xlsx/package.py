"""Reads a workbook as a zip archive: its parts, their links, and the limits on their size."""

import io
import posixpath
import zipfile
from collections.abc import Iterator
from typing import NoReturn
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from builder.errors import unreadable
from builder.files import limits
from builder.files.opening import too_large

_CHUNK = limits.MB


def local(name: str) -> str:
    """Returns an XML name without its prefix, since Strict Open XML has other namespaces."""
    return name.rpartition(":")[2]


def _key(path: str) -> str:
    """Returns a part's path in one standard spelling, by which the part is looked up."""
    return posixpath.normpath("/" + unquote(path).replace("\\", "/").lstrip("/")).casefold()


class Package:
    """A workbook's zip archive, whose parts are found by name in any letter case."""

    def __init__(self, file: str, content: bytes) -> None:
        self.file, self._archive = file, zipfile.ZipFile(io.BytesIO(content))
        self._parts = {_key(part.filename): part for part in self._archive.infolist()}
        self._refuse_if_too_large_or_not_xlsx()

    def size_and_checksum(self, part: str) -> tuple[int, int]:
        """Returns a part's unpacked size and its CRC, without unpacking it."""
        return self._parts[_key(part)].file_size, self._parts[_key(part)].CRC

    def chunks(self, part: str) -> Iterator[bytes]:
        """Yields a part's unpacked bytes, a megabyte at a time."""
        with self._archive.open(self._parts[_key(part)]) as stream:
            while chunk := stream.read(_CHUNK):
                yield chunk

    def parser(self) -> expat.XMLParserType:
        """Makes an XML parser that refuses any DOCTYPE, since that could declare entities."""

        def refuse(*_: object) -> NoReturn:
            raise unreadable(self.file, "it declares XML entities, which no spreadsheet does.")

        parser = expat.ParserCreate()
        parser.buffer_text, parser.StartDoctypeDeclHandler = True, refuse
        return parser

    def tree(self, part: str) -> Element:
        """Parses a whole XML part, and returns its root with namespace prefixes removed.

        This is not for worksheets, which can be large and so are streamed.
        """
        if (size := self.size_and_checksum(part)[0]) > limits.PART_BYTES:
            found = f"{size // limits.MB:,} MB in {part}"
            raise too_large(self.file, found, limits.PART_BYTES // limits.MB)
        builder, parser = TreeBuilder(), self.parser()
        parser.StartElementHandler = lambda name, attributes: builder.start(
            local(name), {local(key): value for key, value in attributes.items()}
        )
        parser.EndElementHandler = lambda name: builder.end(local(name))
        parser.CharacterDataHandler = builder.data
        parser.Parse(b"".join(self.chunks(part)), True)
        return builder.close()

    def links(self, part: str, may_have_none: bool = False) -> dict[str, tuple[str, str]]:
        """Returns a part's links to other parts, as {link's id: (target's kind, target's path)}.

        A part with no list of links raises `KeyError`, unless `may_have_none` is set.
        """
        folder, name = posixpath.split(part)
        listing = f"{folder}/_rels/{name}.rels"
        if may_have_none and _key(listing) not in self._parts:
            return {}
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.join(folder, link.attrib["Target"].replace("\\", "/")),
            )
            for link in self.tree(listing)
        }

    def _refuse_if_too_large_or_not_xlsx(self) -> None:
        """Raises `InputError` if the archive is too large, or is an .ods or .xlsb workbook."""
        parts, file = self._archive.infolist(), self.file
        if len(parts) > limits.WORKBOOK_PARTS:
            raise too_large(file, f"{len(parts):,} parts", limits.WORKBOOK_PARTS)
        if {"/mimetype", "/xl/workbook.bin"} & self._parts.keys():
            raise unreadable(file, "it is an .ods or .xlsb workbook. Save it as .xlsx.")
        if (unpacked := sum(part.file_size for part in parts)) > limits.UNPACKED_BYTES:
            found = f"{unpacked // limits.MB:,} MB once unpacked"
            raise too_large(file, found, limits.UNPACKED_BYTES // limits.MB)
        # A rough count refuses a huge file at once. Sheets count again as they are read.
        chunks = (c for name in self._parts if "/worksheets/" in name for c in self.chunks(name))
        if sum(c.count(b"</c>") - c.count(b'"></c>') for c in chunks) > limits.FILLED_CELLS:
            raise too_large(file, "more filled cells", limits.FILLED_CELLS)
