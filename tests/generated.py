"""The committed files that are made from the rules. Run as a module, it rewrites them."""

import cdcm
from builder.diff.table_changes import changed_tables
from builder.labels import listed
from builder.language.rule_sets import typed_rules
from builder.workbook.description import describe
from rules.methodology import CDCM
from tests.support.models import model
from tests.support.shared import ROOT

EXAMPLES = ("dcp179", "dcp227", "cdcm2027")
NOTICE = "<!-- Generated from here on, by python run.py refresh. -->\n"
PARAGRAPHS = ["67", "68", "69", "69A", "69A(a)", "69A(b)", "69A(c)", "69A(d)", "70", "71", "72"]


def table_row(built, table):
    cites = f" Paragraphs: {table.definition.cites}." if table.definition.cites else ""
    about = f"**{table.title}** (`{table.name}`, {table.unit_name}). {table.definition.purpose}"
    return f"| {table.number} | {about}{cites} | {'<br>'.join(built.words[table].lines())} |"


def table_rows(built, tables):
    return [
        "| Table | What it is | Formula |",
        "|---|---|---|",
        *(table_row(built, t) for t in tables),
        "",
    ]


def method():
    base = model(CDCM.base)
    lines = [
        f"These are the base rules, `{base.name}`, revision `{base.tag}`, and then each amendment.",
        "[1041] is a table's number, and a ÷ b is 0 where b is 0. Paragraphs are of Schedule 16.",
        "",
    ]
    for sheet, tables in base.sheets.items():
        lines += [f"## {sheet.name}", "", sheet.purpose, "", *table_rows(base, tables)]
    lines += ["## Amendments", ""]
    lines += [f"`{name}` is {listed(names)}.\n" for name, names in CDCM.bundles.items()]
    for name, amendment in CDCM.amendments.items():
        needed = "+".join([CDCM.base, *typed_rules(CDCM, CDCM.base).needed_by(amendment)])
        amended = model(f"{needed}+{name}")
        changes = changed_tables(*(describe(m) for m in (model(needed), amended)))
        tables = [
            amended.by_number[c.table]
            for c in changes
            if (c.formulas or c.notes) and c.table in amended.by_number
        ]
        lines += [
            f"### {name}",
            "",
            amendment.summary + "".join(f" It needs `{need}`." for need in amendment.needs),
            "",
            *(table_rows(amended, tables) if tables else []),
        ]
    return lines


def paragraphs():
    def citing(rules, paragraph):
        return [
            f"{table.number} {table.title}"
            for table in model(rules).tables.values()
            if paragraph in table.definition.cites.split(", ")
        ]

    lines = ["| Paragraph | Tables under `dcp227` |", "|---|---|"]
    for paragraph in PARAGRAPHS:
        earlier = f"Struck out. Under `dcp179`: {'; '.join(citing('dcp179', paragraph))}"
        lines.append(f"| {paragraph} | {'; '.join(citing('dcp227', paragraph)) or earlier} |")
    return lines


def pages():
    """Each page as it should be."""
    for name, lines in (("method.md", method()), ("auditors.md", paragraphs())):
        path = ROOT / "docs" / name
        by_hand = path.read_text(encoding="utf-8").partition(NOTICE)[0]
        yield path, by_hand + NOTICE + "\n" + "\n".join(lines).strip() + "\n"


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text, encoding="utf-8", newline="\n")
    for rules in EXAMPLES:
        print(cdcm.build(rules=rules, out=ROOT / "output"))
