"""Reads the YAML format. Every scalar stays text, so that 001 and 1-3 are not reinterpreted."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import yaml

from builder.errors import Problem, quoted, unreadable
from builder.files import limits
from builder.files.cells import Cell
from builder.reading.account import Account, Filled, Harmless
from builder.reading.source import Found, Source

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
# Real files have a lone dash for "none", which YAML takes for the start of a list.
_BARE_DASH = re.compile(r"(:[ \t]+)-(?=[ \t]*$|[ \t]+#)", re.MULTILINE)
_TABLE_KEY = re.compile(r"\s*(\d{4})(?!\d)")


class _Collection(NamedTuple):
    """A list, or a mapping as keys and values in turn, so that repeated keys are not lost."""

    is_mapping: bool
    items: list["_Node"]

    def pairs(self) -> Iterator[tuple[str, "_Node"]]:
        """Yields a mapping's keys and values, including those that a "<<" key merges in."""
        for key, value in zip(self.items[::2], self.items[1::2], strict=True):
            if key == "<<" and isinstance(value, _Collection) and value.is_mapping:
                explicit_keys = self.items[::2]
                yield from (pair for pair in value.pairs() if pair[0] not in explicit_keys)
            else:
                yield _as_text(key), value


_Node: TypeAlias = "str | _Collection"


def read_yaml(text: str, file: str) -> Source:
    """Reads the cells of each numbered table in a YAML file."""
    source, account = Source(file), Account(file)
    for document in _documents(text, file):
        pairs: Iterable[tuple[str, _Node]] = [("", document)]
        if isinstance(document, _Collection) and document.is_mapping:
            pairs = document.pairs()
        for n, (key, node) in enumerate(pairs):
            if number := _TABLE_KEY.match(key):
                _read_table(source, int(number[1]), node, account)
                continue
            account.enter((key, n), Filled(Cell(_as_text(node)), f"the key {quoted(key)}"))
            # Only a list can be a table. Real files have settings such as baseDataset.
            if isinstance(node, str) or node.is_mapping:
                account.excuse(Harmless.NOT_OURS, [(key, n)])
    source.problems += account.unexplained()
    return source


def _read_table(source: Source, number: int, table: _Node, account: Account) -> None:
    """Adds one YAML table's cells to `source`, and enters its stray items in `account`."""
    source.tables.setdefault(number, [])
    if isinstance(table, str) or table.is_mapping:
        if table:
            message = "wanted a list: its title, then a mapping for each column."
            source.problems.append(Problem(True, source.file, message, number))
        return
    columns = [
        list(item.pairs()) if isinstance(item, _Collection) and item.is_mapping else []
        for item in table.items
    ]
    for n, item in enumerate(table.items):
        if not columns[n]:
            account.enter((number, n), Filled(Cell(_as_text(item).strip("[]{}")), "", table=number))
            account.excuse(Harmless.TITLE, [(number, 0)])
    if columns and all(label.startswith("_") and label != "_column" for label, _ in columns[0]):
        del columns[0]
    for position, pairs in enumerate(columns):
        heading = next((_as_text(value) for label, value in pairs if label == "_column"), "")
        for label, value in pairs:
            if label not in ("_column", "_table", "_note"):
                source.add(number, Found(label, heading, position, Cell(_as_text(value))))


def _as_text(node: _Node) -> str:
    """Returns a scalar's text, or a short form of a list or a mapping, such as "[a, b]"."""
    if isinstance(node, str):
        return node
    inside = ", ".join(item if isinstance(item, str) else "..." for item in node.items[:100])
    return f"{{{inside}}}" if node.is_mapping else f"[{inside}]"


def _documents(text: str, file: str) -> list[_Node]:
    """Parses YAML text, and returns each document's root. Raises `InputError` if it is invalid."""
    try:
        return _build_nodes(yaml.parse(text, Loader=_Loader), file)
    except yaml.MarkedYAMLError as error:
        if (mended := _BARE_DASH.sub(r"\1'-'", text)) != text:
            return _documents(mended, file)
        # A key with no colon after it is noticed only on a later line.
        mark = error.context_mark if "simple key" in str(error.context) else error.problem_mark
        line = mark.line if mark else 0
        near = quoted("".join(text.split("\n")[line : line + 1]).strip())
        tabs = " YAML is indented with spaces, not tabs." if "\t" in text else ""
        message = f"line {line + 1}, {near}, is not valid YAML, or is cut off: {error.problem}."
        raise unreadable(file, message + tabs) from None
    except yaml.YAMLError as error:
        raise unreadable(file, f"it is not valid YAML: {str(error).splitlines()[0]}.") from None


def _build_nodes(events: Iterator[yaml.Event], file: str) -> list[_Node]:
    """Builds the root node of each document from a YAML parser's events.

    Raises `InputError` as soon as a limit is passed, so that a huge file is never built.
    """
    top = _Collection(False, [])
    stack: list[tuple[_Collection, str | None, int]] = [(top, None, 0)]
    anchors: dict[str | None, tuple[_Node, int]] = {}
    values = aliases = 0
    for event in events:
        node: _Node
        if isinstance(event, yaml.ScalarEvent):
            node = "" if not event.style and event.value in _NULLS else event.value
            anchors[event.anchor] = node, 1
            values += 1
        elif isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > limits.YAML_DEPTH:
                raise unreadable(file, f"it nests past the limit of {limits.YAML_DEPTH} levels.")
            opened = _Collection(isinstance(event, yaml.MappingStartEvent), [])
            stack.append((opened, event.anchor, values))
            values += 1
            continue
        elif isinstance(event, yaml.CollectionEndEvent):
            node, anchor, values_before = stack.pop()
            anchors[anchor] = node, values - values_before
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise unreadable(file, f"the alias *{event.anchor} refers to nothing before it.")
            node, size = anchors[event.anchor]
            values, aliases = values + size, aliases + 1
        else:
            continue
        if values > limits.YAML_VALUES or aliases > limits.YAML_ALIASES:
            limit = f"{limits.YAML_VALUES:,} values and {limits.YAML_ALIASES:,} aliases"
            raise unreadable(file, f"it is too large: the limit is {limit}.")
        stack[-1][0].items.append(node)
    return top.items
