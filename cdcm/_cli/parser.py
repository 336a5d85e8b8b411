"""The command line's grammar and help."""

from argparse import Action, ArgumentParser, Namespace, RawDescriptionHelpFormatter
from pathlib import Path
from typing import Any

from builder import RELEASE
from builder.labels import capitalised
from cdcm._cli.wildcards import one_file, one_path
from cdcm._forecast import DRAWS, SEED

_SUMMARY = (
    "Builds the model that sets Britain's distribution use-of-system tariffs, the CDCM, as an "
    "Excel workbook with live formulas. It also checks, compares and audits such workbooks, and "
    "explains and forecasts their prices. It has the rules of every charging year from 2015/16."
)
_EXAMPLES = {
    "build": "last.xlsx --year 2027/28",
    "show": "3701 inputs.csv --format csv",
    "rules": "cdcm2027 --out method.html",
    "check": "inputs.csv",
    "extract": "their.xlsx --map map.csv --to inputs.csv",
    "trace": 'model.xlsx "3701, Domestic Aggregated, Fixed charge" --by-table',
    "verify": "model.xlsx",
    "diff": "last.xlsx this.xlsx --out note.html",
    "impact": "*.yml --before cdcm2022 --after cdcm2022+./my_change.py",
    "scenarios": "outlook.csv inputs.csv --draws 20000",
    "sensitivity": '"Domestic Aggregated, Unit rate 1" inputs.csv --out tornado.html',
}
_DATA = "a YAML, CSV or xlsx file of inputs"
_OR_EXAMPLE = "; without one, our invented example is used"
_RULES = "a rule set, such as cdcm2027 or cdcm2027+./my_change.py"
_EARLIER_SIDE = "the earlier rules of a comparison, if they have a private amendment"
_BOOK = "a workbook that cdcm built"


class _Once(Action):
    """Stores an option's value, and records every value given so that a repeat gets a warning."""

    def __call__(
        self, parser: ArgumentParser, options: Namespace, value: Any, flag: str | None = None
    ) -> None:
        given = vars(options).setdefault("given", {})
        given.setdefault(flag, []).append(value)
        setattr(options, self.dest, value)


def make_parser() -> ArgumentParser:
    parser = ArgumentParser(
        "cdcm",
        description=_SUMMARY,
        epilog="Exit status: 0 done; 1 differences or faults found; 2 bad input or usage.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"cdcm {RELEASE}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, rules: str | None = None) -> ArgumentParser:
        """Adds a command and returns its parser. `rules` is the help for --rules, if it has one."""
        sub = commands.add_parser(
            name,
            help=summary,
            description=capitalised(summary) + ".",
            epilog=f"example:\n  cdcm {name} {_EXAMPLES[name]}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.register("action", None, _Once)
        if rules:
            sub.add_argument("--rules", metavar="R", help=rules)
        return sub

    def formats(sub: ArgumentParser, *others: str) -> None:
        """Adds --format to a command, with "text" and these other choices."""
        sub.add_argument(
            "--format", choices=["text", *others], default="text", help="how to print the result"
        )

    def force(sub: ArgumentParser) -> None:
        """Adds --force to a command."""
        sub.add_argument(
            "--force", action="store_true", help="replace a file even if it may hold someone's work"
        )

    def folder(sub: ArgumentParser) -> None:
        """Adds --out DIR and --force to a command."""
        sub.add_argument(
            "--out",
            metavar="DIR",
            type=Path,
            default="output",
            help="the folder to write in (default: output)",
        )
        force(sub)

    for_data = (
        f"{_RULES}, or auto for the rules of the file's year. If you give none, a workbook of "
        "ours keeps its own, a file that fits dcp227 gets that, and any other gets auto"
    )
    for_book = "the workbook's rule set, if it has a private amendment"

    sub = command("build", "write a live workbook for each file of inputs", for_data)
    sub.add_argument("data", nargs="*", metavar="DATA", help=_DATA + _OR_EXAMPLE)
    sub.add_argument(
        "--year",
        metavar="YEAR",
        help="start this charging year, such as 2027/28, from the inputs in DATA",
    )
    sub.add_argument(
        "--against", metavar="R", help="add sheets that compare the prices with these rules'"
    )
    sub.add_argument("--blank", action="store_true", help="leave the inputs empty")
    sub.add_argument(
        "--previous",
        metavar="OLD",
        type=one_path,
        help="take last year's prices from this file of inputs, workbook or schedule of charges",
    )
    sub.add_argument(
        "--carry",
        action="store_true",
        help="keep the inputs that also fit the new --rules, and leave the rest empty",
    )
    folder(sub)

    sub = command("show", "print a table", for_data)
    sub.add_argument("table", metavar="TABLE", help="its number, name or title")
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    formats(sub, "csv", "json")

    sub = command("rules", "list the rule sets, or the tables of one")
    sub.add_argument("rules", nargs="?", metavar="R", help=_RULES)
    sub.add_argument(
        "--out", metavar="FILE", type=Path, help="write the whole method to an .html or .md file"
    )
    force(sub)

    sub = command("check", "list every problem in the inputs", for_data)
    sub.add_argument("data", nargs="+", metavar="DATA", help=_DATA)

    sub = command("extract", "save a file's inputs as CSV, with one input to a line", for_data)
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    sub.add_argument("--to", required=True, metavar="FILE.csv", type=Path, help="the file to write")
    sub.add_argument(
        "--map",
        type=one_path,
        help="a file that says where each input is in DATA, a workbook of any layout",
    )
    sub.add_argument("--blank-map", action="store_true", help="write a map to fill in, not inputs")
    force(sub)

    sub = command("trace", "explain a cell of a workbook", for_book)
    sub.add_argument("book", metavar="BOOK", type=one_path, help=_BOOK)
    sub.add_argument("--against", metavar="R", help=_EARLIER_SIDE)
    sub.add_argument(
        "cell",
        nargs="+",
        metavar="CELL",
        help='an address such as Tariffs!D9, or "table, row, column"',
    )
    sub.add_argument(
        "--depth",
        type=int,
        metavar="N",
        help="how many steps back to go (default: as many as fit two screens)",
    )
    sub.add_argument(
        "--dependents",
        action="store_true",
        help="follow the cell forwards, to the prices that it can move",
    )
    sub.add_argument(
        "--by-table",
        action="store_true",
        help="give the whole route, with one entry for each table",
    )
    sub.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="write that route to an .html page, or the trace to a .json or text file",
    )
    force(sub)
    formats(sub, "json")

    sub = command("verify", "find anything but inputs that was altered in a workbook", for_book)
    sub.add_argument(
        "book", nargs="+", metavar="BOOK", help=f"{_BOOK}; with several, each gets a line"
    )
    sub.add_argument("--against", metavar="R", help=_EARLIER_SIDE)
    formats(sub, "json")

    sub = command(
        "diff",
        "compare two rule sets, workbooks, data files or schedules",
        "the rules for both files",
    )
    for side in ("old", "new"):
        sub.add_argument(
            side,
            metavar=side.upper(),
            type=one_file,
            help="a rule set, a workbook, a data file or a schedule of charges",
        )
        sub.add_argument(f"--{side}-rules", metavar="R", help=f"the rules for the {side} file")
    sub.add_argument(
        "--data", type=one_path, help=f"what to price two rule sets on: {_DATA}{_OR_EXAMPLE}"
    )
    formats(sub, "json")
    sub.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="write a page (.html), or an .xlsx, .json or text file",
    )
    sub.add_argument("--brief", action="store_true", help="print only the summary")
    force(sub)

    sub = command(
        "impact", "report who pays more and who pays less, after a change of rules or of year"
    )
    sub.add_argument("data", nargs="*", metavar="DATA", help=_DATA + _OR_EXAMPLE)
    sub.add_argument(
        "--after-data",
        action="extend",
        nargs="+",
        metavar="NEW",
        help="each area's later file, if the inputs change too",
    )
    sub.add_argument(
        "--before",
        metavar="R",
        help="the earlier rules (default: dcp179; with later files, each year's own)",
    )
    sub.add_argument(
        "--after",
        action="append",
        metavar="R",
        help="the later rules (default: dcp227; with later files, each year's own). Give it "
        "again for each option to compare",
    )
    sub.add_argument(
        "--set",
        action="append",
        metavar="CELL=VALUES",
        help='set an input on the later side, such as "1080=0.25,0.5". Each value is an option',
    )
    folder(sub)

    sub = command("scenarios", "forecast prices and bills, with their uncertainty", for_data)
    sub.add_argument(
        "file",
        metavar="FILE",
        type=one_path,
        help="a CSV file or worksheet headed scenario,table,row,column,change,value,low,high,year",
    )
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    sub.add_argument(
        "--draws",
        type=int,
        default=DRAWS,
        metavar="N",
        help=f"how many times to price an uncertain scenario (default: {DRAWS})",
    )
    sub.add_argument(
        "--seed",
        type=int,
        default=SEED,
        metavar="N",
        help=f"another number gives other random draws (default: {SEED})",
    )
    sub.add_argument("--format", choices=["csv"], help="print the prices, and write no files")
    folder(sub)

    sub = command("sensitivity", "rank the inputs by their effect on one price", for_data)
    sub.add_argument(
        "price",
        metavar="PRICE",
        help='a tariff and a component, such as "Domestic Aggregated, Fixed charge"',
    )
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    formats(sub, "json")
    sub.add_argument(
        "--out",
        metavar="FILE",
        type=Path,
        help="write to an .html (a tornado chart), .json or text file",
    )
    force(sub)
    return parser
