"""Every command takes every spelling of a cell, and finds the same cell by it."""

import pytest

import cdcm
from builder.inputs.cell_names import cell_in_text, finder_for
from cdcm._movement.options import options_of
from tests.support.models import DOMESTIC, UNITS, address, model, saved

pytestmark = pytest.mark.quick
MPANS, HV = (1053, DOMESTIC, "MPANs"), (1020, "HV", "Gross assets £")
HEADER = "scenario,table,row,column,change,value\n"
SPELLINGS = [
    ((1053, DOMESTIC, "Rate 1 units"), UNITS),
    ((1053, DOMESTIC.upper(), "Unit rate 1"), UNITS),
    (("Table 1053", DOMESTIC, "Rate"), UNITS),
    (("volume_forecast", DOMESTIC, "Fixed charge"), MPANS),
    ((1053, DOMESTIC, "mpan"), MPANS),
    ((1020, "HV", ""), HV),
    ((1020, "HV", "Assets"), HV),
    ((1020, "HV", "Value"), HV),
    ((1001, "2. Voluntary", "Value"), (1001, "2. Voluntary under-recovery", "Value")),
    (("1020: Gross cost", "HV", ""), HV),
    ((1059, "Expenditure", "Direct"), (1059, "Other expenditure", "Direct cost (£/year)")),
    ((1020, "HV/LV", ""), (1020, "HV/LV", HV[2])),
    ((1001, "Correction Factor", ""), (1001, "Correction Factor", "Value")),
    ((1059, "", "Direct"), (1059, "Other expenditure", "Direct cost (£/year)")),
]


@pytest.mark.parametrize(("spelling", "name"), SPELLINGS)
def test_a_spelling_means_the_same_cell_everywhere(spelling, name):
    table, row, column = name
    assert cdcm.price().with_inputs({spelling: 3e6}).table(table)[row][column] == 3e6
    text = ", ".join(filter(None, map(str, spelling)))
    (option,) = options_of([None], [f"{text}=3e6"])
    assert option.figures_in(model()) == ((name, 3e6),)
    file = saved("s.csv", f"{HEADER}a,{','.join(map(str, spelling))},set,3000000\n")
    prices = cdcm.scenarios(file, draws=1).scenarios[0].prices
    wanted = cdcm.price(inputs={name: 3e6}).prices
    assert {t: {c: x.value for c, x in each.items()} for t, each in prices.items()} == wanted


def test_a_trace_takes_those_spellings_too(book):
    assert cdcm.trace(book, f"1053, {DOMESTIC}, Fixed charge").root.address == str(address(MPANS))


@pytest.mark.parametrize("rules", ["dcp227", "cdcm2027"])
def test_the_first_and_last_cell_of_every_table_are_found_by_their_full_names(rules):
    built = model(rules)
    finders = [finder_for(table, built) for table in built.tables.values()]
    for table in built.tables.values():
        for cell in (table.live_cells[0], table.live_cells[-1]):
            text = ", ".join(map(str, table.name_of(cell)))
            assert cell_in_text(text, finders) == (table.number, cell), text


@pytest.mark.parametrize(
    "text",
    [
        "1022-1023, LV service model 1",
        "1020, HV*",
        "1020, HVV",
        "1020, HV, £m",
        "1069, HV",
        "1069, HV, Red and amber",
        "1001, 1. Revenue raised outside CDCM, £k",
        "1001, Correction Factor, £",
        "1023 HV service model 5, HV service model 2",
        "1020 EHV cables, HV",
        "1010 Power factor, Rate of return",
        f"1041, {DOMESTIC}, Coincidence factor and load factor",
    ],
)
def test_a_name_that_could_mean_something_else_is_refused(text):
    with pytest.raises(cdcm.Error):
        cell_in_text(text, [finder_for(table, model()) for table in model().tables.values()])


def found_by(text):
    number, cell = cell_in_text(text, [finder_for(t, model()) for t in model().tables.values()])
    return model().by_number[number].name_of(cell)


@pytest.mark.parametrize("number", [1020, 1032])
@pytest.mark.parametrize("row", ["HV/LV", "EHV/HV", "132kV/EHV"])
def test_a_comma_for_a_slash_drops_no_part_of_a_row(number, row):
    assert found_by(f"{number}, {row.replace('/', ', ')}") == found_by(f"{number}, {row}")


@pytest.mark.parametrize(
    "key",
    [
        (1020, "HV", "EHV"),
        (1020, "HV", "k"),
        (1017, "HV", "Load factor"),
        (1068, "Red", "Amber"),
        (1069, "HV", "Red and amber"),
        (1069, "HV", "Red and black"),
        (1041, DOMESTIC, "Load factor and coincidence"),
        (1001, "1. Voluntary under-recovery", "Value"),
        (1001, "3. Excluded services - Miscellaneous", "Value"),
        (1010, "Power factor", "Rate of return"),
    ],
)
def test_a_stray_label_is_never_passed_over_in_silence(key):
    with pytest.raises(cdcm.Error, match=r"has no (row|column)"):
        cdcm.price().with_inputs({key: 0.5})
    with pytest.raises(cdcm.Error, match=r"has no (row|column)"):
        found_by(", ".join(map(str, key)))
    file = saved("s.csv", f"{HEADER}a,{','.join(map(str, key))},times,1.001\n")
    assert "It is taken for" in str(cdcm.scenarios(file, draws=1).warnings)


def test_a_bare_pound_sign_names_no_column_among_several():
    with pytest.raises(cdcm.Error, match='has no column "£"'):
        cdcm.price(rules="cdcm2027").with_inputs({(1001, "Return", "£"): 200})


@pytest.mark.parametrize("text", ["[1020] HV", "(1020) HV", "#1020, HV", '"1020", "HV"'])
def test_marks_around_a_tables_number_are_passed_over(text):
    assert found_by(text) == HV


@pytest.mark.parametrize(
    ("text", "column"),
    [("1032, HV circuits", "HV"), ("1037, LDNO LV: LV user discount", "LDNO LV: LV user")],
)
def test_a_heading_may_be_longer_than_ours(text, column):
    assert found_by(text).column == column


@pytest.mark.parametrize(("row", "column"), [("Return (£)", ""), ("Return", "Value (£)")])
def test_a_name_that_says_pounds_is_doubted_for_a_row_in_millions(row, column):
    with pytest.raises(cdcm.Error, match="says £, but that cell is in £m"):
        cdcm.price(rules="cdcm2027").with_inputs({(1001, row, column): 100})
    file = saved("s.csv", f"{HEADER}a,1001,{row},{column},set,100\n")
    assert "says £" in str(cdcm.scenarios(file, rules="cdcm2027", draws=1).warnings)


def test_a_ratio_with_no_upper_limit_may_be_set_as_a_percentage():
    name = 1025, DOMESTIC, "LV service model 1"
    (option,) = options_of([None], [f"{', '.join(map(str, name))}=50%"])
    assert option.figures_in(model()) == ((name, 0.5),)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ((1020, "HV & LV", ""), "could mean two rows"),
        ((1020, "HV;LV", ""), "could mean two rows"),
        ((1001, "Return", "Value (%)"), "says %, but that cell is in £m"),
    ],
)
def test_a_sign_that_changes_a_names_meaning_is_not_passed_over(key, words):
    with pytest.raises(cdcm.Error, match=words):
        cdcm.price(rules="cdcm2027").with_inputs({key: 100})
    file = saved("s.csv", f"{HEADER}a,{','.join(map(str, key))},times,1.1\n")
    assert words in str(cdcm.scenarios(file, rules="cdcm2027", draws=1).warnings)
