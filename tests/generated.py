"""The committed files that are made from the rules. Run as a module, it rewrites them."""

import cdcm
from cdcm._pages.method.page import method_markdown
from tests import amend_reference
from tests.support.models import model
from tests.support.shared import ROOT

EXAMPLES = ("dcp179", "dcp227", "cdcm2027")
METHODS = {"method.md": "cdcm2027", "method-dcp227.md": "dcp227"}
NOTICE = "<!-- Generated from here on, by python run.py refresh. -->\n"
PARAGRAPHS = ["67", "68", "69", "69A", "69A(a)", "69A(b)", "69A(c)", "69A(d)", "70", "71", "72"]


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
    for name, lines in (("amend.md", amend_reference.lines()), ("auditors.md", paragraphs())):
        path = ROOT / "docs" / name
        by_hand = path.read_text(encoding="utf-8").partition(NOTICE)[0]
        yield path, by_hand + NOTICE + "\n" + "\n".join(lines).strip() + "\n"
    for name, rules in METHODS.items():
        yield ROOT / "docs" / name, method_markdown(model(rules))


if __name__ == "__main__":
    for page, text in pages():
        page.write_text(text, encoding="utf-8", newline="\n")
    for rules in EXAMPLES:
        print(cdcm.build(rules=rules, out=ROOT / "output"))
