"""Good files, damaged at random, give the right inputs or a clear error. Nothing else escapes."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cdcm
from tests.support.books import packed, parts_of
from tests.support.models import CORRECTION, as_csv, as_yaml, figures, saved

CLEAN = figures()
TEXTS = {"a.csv": as_csv(CLEAN), "a.yml": as_yaml(CLEAN)}
names, places = st.sampled_from(list(TEXTS)), st.integers(0, 10**6)


def numbers(inputs):
    return {key: value for key, value in inputs.items() if key[0] not in (1000, 3701)}


def read(name, content):
    """The numeric inputs, or None if the file is refused."""
    try:
        return numbers(figures(saved(name, content)))
    except cdcm.InputError as error:
        messages = [str(problem) for problem in error.problems]
    assert messages[0].startswith(f"error: {name}: ")
    return None


@settings(max_examples=80)
@given(names, places, st.sampled_from(["drop", "repeat", "cut"]))
def test_a_line_lost_or_repeated_or_the_file_cut(name, place, damage):
    lines = TEXTS[name].splitlines(keepends=True)
    n = place % len(lines)
    if damage == "cut":
        found = read(name, TEXTS[name][: place % len(TEXTS[name])])
        assert found in (None, numbers(CLEAN)) or "cut off" in str(cdcm.check(name))
    else:
        lines[n : n + 1] = [lines[n]] * (2 if damage == "repeat" else 0)
        assert read(name, "".join(lines)) in (None, numbers(CLEAN))


@settings(max_examples=120)
@given(
    names,
    places,
    st.binary(max_size=3) | st.sampled_from([bytes([c]) for c in b"\"',:;\n\t-*&[{#%"]),
)
def test_stray_bytes_spoil_at_most_the_figure_that_they_land_in(name, place, stray):
    content = TEXTS[name].encode()
    at = place % len(content)
    found = read(name, content[:at] + stray + content[at:])
    if found is not None:
        changed = [key for key, value in numbers(CLEAN).items() if found[key] != value]
        line = content[content.rfind(b"\n", 0, at) + 1 :].split(b"\n")[0].decode()
        assert len(changed) <= 1
        assert all(key[1] in line for key in changed)


@settings(max_examples=40)
@given(
    st.integers(-(10**9), 10**9), st.sampled_from(["{:,.2f}", "£{:,.2f}", "{:.2f}", " {:.10E} "])
)
def test_any_amount_in_any_dress(pence, dress):
    typed = dress.format(abs(pence) / 100)
    inputs = CLEAN | {CORRECTION: f"({typed})" if pence < 0 else typed}
    assert read("a.csv", as_csv(inputs))[CORRECTION] == pence / 100


@settings(max_examples=25)
@given(places, st.integers(1, 255))
def test_a_damaged_byte_in_a_workbook(book, place, flip):
    content = bytearray(book.read_bytes())
    content[place % len(content)] ^= flip
    assert read("a.xlsx", bytes(content)) in (None, numbers(CLEAN))


@pytest.mark.parametrize(
    "part",
    [
        "[Content_Types].xml",
        "xl/workbook.xml",
        "xl/styles.xml",
        "xl/sharedStrings.xml",
        "xl/worksheets/sheet2.xml",
        "xl/worksheets/sheet30.xml",
    ],
)
def test_a_part_of_a_workbook_that_is_cut_short(book, part):
    parts = parts_of(book)
    parts[part] = parts[part][: len(parts[part]) // 2]
    assert read("a.xlsx", packed(parts, "b.xlsx").read_bytes()) is None
    with suppress(cdcm.InputError):
        assert not cdcm.verify("a.xlsx").sound
