"""`cdcm rules`: lists the rule sets, or what is in one of them."""

from builder.binding.model import Model, model_of
from builder.language.rule_sets import AUTO, typed_rules
from builder.text_tables import text_table
from cdcm._data.rule_choice import named_rules
from cdcm._data.years import years_for
from cdcm._jobs.listener import Listener
from rules.methodology import CDCM
from rules.years import RULES_FROM


def rules(text: str | None, listener: Listener) -> str:
    if (named := named_rules(text)) is None:
        return _every_rule_set()
    listener.warn(model_of(named).core.warnings)
    return _tables_of(model_of(named))


def _every_rule_set() -> str:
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
