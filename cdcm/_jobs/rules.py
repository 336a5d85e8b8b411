"""`cdcm rules`: lists the rule sets, or what is in one of them."""

from pathlib import Path

from builder.binding.model import Model, model_of
from builder.errors import Error
from builder.language.rule_sets import AUTO, typed_rules
from builder.text_tables import text_table
from cdcm._data.rule_choice import parse_rules
from cdcm._data.years import years_for
from cdcm._jobs.listener import Listener
from cdcm._jobs.output_files import HTML, MARKDOWN, content_for_ending, save
from rules.methodology import CDCM
from rules.years import RULES_FROM


def rules(rules: str | None, *, out: Path | None, force: bool, listener: Listener) -> str:
    """Returns a list of the named rule set's tables, or with no name a list of the rule sets.

    With `out`, it also saves the rule set's whole method there, as HTML or Markdown.
    """
    if (named := parse_rules(rules)) is None:
        if out:
            raise Error("--out writes the method of one rule set. Name it, as in: rules cdcm2027.")
        return _every_rule_set()
    model = model_of(named)
    listener.warn(model.core.warnings)
    if out:
        from cdcm._pages.method.page import method_markdown, method_page

        makers = {HTML: lambda: method_page(model), MARKDOWN: lambda: method_markdown(model)}
        save(content_for_ending(out, makers), [], force, listener)
    return _tables_of(model)


def _every_rule_set() -> str:
    """Returns text that lists the rule sets and the amendments, and says how to name them."""
    names = dict.fromkeys([CDCM.base, *RULES_FROM.values(), *CDCM.bundles])
    meanings = {CDCM.base: ["the base rules"], **CDCM.bundles}
    sets = [
        [
            name,
            years_for(typed_rules(CDCM, name)),
            "+".join(meanings.get(name, [CDCM.base, name])),
        ]
        for name in names
    ]
    amendments = [[name, "+".join(a.needs), a.summary] for name, a in CDCM.amendments.items()]
    return (
        f"{text_table(['Rule set', 'Charging years', 'Means'], sets, 3)}\n\n"
        f"{text_table(['Amendment', 'Needs', 'What it does'], amendments, 3)}\n\n"
        f"Join names with +, or add your own: {CDCM.default}+./my_change.py.\n"
        f"{AUTO} takes the rules of a file's year. With no --rules, a file that suits "
        f"{CDCM.default} gets that,\n"
        f"a workbook of ours gets its own, and any other file gets {AUTO}."
    )


def _tables_of(model: Model) -> str:
    """Returns text that lists a model's amendments and tables."""
    rows = [
        [str(table.number), sheet.name, table.name, table.title]
        for sheet, tables in model.sheets.items()
        for table in tables
    ]
    amendments = [f"  {name}: {amendment.summary}" for name, amendment in model.rules.amendments]
    years = years_for(model.rules)
    heading = f"{model.name}, revision {model.tag}" + (f", for {years}" if years else "")
    return "\n".join(
        [heading, *amendments, "", text_table(["Table", "Sheet", "Name", "Title"], rows, 4)]
    )
