"""Ranks what drives a price, and prints or saves the ranking."""

from collections.abc import Sequence
from pathlib import Path

from builder.errors import Error
from builder.files.saving import save_unless_precious, sealed_page
from builder.inputs.input_file import DataFile
from builder.labels import readable
from builder.text_tables import text_table
from cdcm._forecast.sensitivity import Effect, Sensitivity, sensitivity_of
from cdcm._jobs.product import Product
from cdcm._jobs.show import as_json

_MOST_SHOWN = 15


def sensitivity(product: Product, price: str, data: Path | None, rules: str | None) -> Sensitivity:
    base, warnings = DataFile(product.methodology(), data).load(product.rules(rules))
    return sensitivity_of(base, price, warnings)


def sensitivity_text(result: Sensitivity) -> str:
    def table(heading: str, effects: Sequence[Effect], has_values: bool = True) -> str:
        rows = [
            [
                e.name,
                readable(e.value),
                *("fails" if x is None else f"{x:+.5f}" for x in (e.up, e.down)),
            ]
            for e in effects[:_MOST_SHOWN]
            if e.size
        ]
        headings = [heading, "Value", "1% up", "1% down"]
        if not has_values:
            headings, *rows = ([row[0], *row[2:]] for row in (headings, *rows))
        return text_table(headings, rows)

    moving = sum(bool(effect.size) for effect in result.inputs)
    wholes = table("Whole table", result.tables, has_values=False)
    ranking = [table("Input", result.inputs), "", wholes, ""]
    return "\n".join(
        [
            f"{result.tariff}, {result.component}: {readable(result.price)}, "
            f"or {result.unrounded:.5f} before rounding",
            f"{result.rules}, revision {result.tag}, on {result.data}",
            "",
            *(ranking if moving else ["It is held at a floor, or fixed by the rules."]),
            f"{moving:,} of the {len(result.inputs):,} inputs other than 0 move it. "
            "--format json lists them all.",
        ]
    )


def save(product: Product, result: Sensitivity, path: Path, is_json: bool, force: bool) -> None:
    """A page or JSON if the file's name says so, and otherwise text."""
    suffix = path.suffix.lower()
    if suffix in (".xlsx", ".csv", ".png", ".svg", ".pdf"):
        raise Error(f"{path}: a ranking is saved as .html, .json or text.")
    if suffix in (".html", ".htm"):
        content = sealed_page(product.pages().tornado(result))
    else:
        text = as_json(result) if is_json or suffix == ".json" else sensitivity_text(result)
        content = (text + "\n").encode()
    save_unless_precious({path: content}, [Path(result.data)], force)
