"""`cdcm sensitivity`: ranks the inputs by their effect on one price."""

from collections.abc import Sequence
from pathlib import Path

from builder.labels import readable
from builder.text_tables import text_table
from cdcm._data.loading import load_path
from cdcm._forecast.sensitivity import Effect, Sensitivity, sensitivity_of
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import HTML, JSON, TEXT, as_json, content_for_ending, save
from cdcm._movement.number_writing import decimals

_MOST_SHOWN = 15


def sensitivity(
    price: str,
    data: Path | None,
    *,
    rules: str | None,
    out: Path | None,
    format: str = "text",
    force: bool,
    listener: Listener,
) -> Sensitivity:
    """Ranks the inputs by their effect on one price. With `out`, it saves the ranking."""
    loaded = load_path(data, rules)
    result = sensitivity_of(loaded.outcome, price, loaded.warnings)
    listener.warn(result.warnings)
    if out:
        content = content_for_ending(
            out,
            {
                HTML: lambda: _page(result),
                JSON: lambda: as_json(result),
                TEXT: lambda: as_json(result) if format == "json" else sensitivity_text(result),
            },
        )
        save(content, [data], force, listener)
    return result


def _page(result: Sensitivity) -> str:
    from cdcm._pages.tornado.page import page

    return page(result)


def sensitivity_text(result: Sensitivity) -> str:
    """Writes out the price, with the inputs and the tables that move it most."""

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

    places = decimals(result.component, [result.price])
    moving = sum(bool(effect.size) for effect in result.inputs)
    wholes = table("Whole table", result.tables, has_values=False)
    ranking = [table("Input", result.inputs), "", wholes, ""]
    return "\n".join(
        [
            f"{result.tariff}, {result.component}: {result.price:.{places}f}, "
            f"or {result.unrounded:.5f} before rounding",
            f"{result.rules}, revision {result.tag}, on {result.data}",
            "",
            *(ranking if moving else ["It is held at a floor, or fixed by the rules."]),
            f"{moving:,} of the {len(result.inputs):,} inputs other than 0 move it. "
            "--format json lists them all.",
        ]
    )
