"""The command line's grammar and help."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path

from builder import RELEASE
from cdcm._cli.wildcards import one_file, one_path
from cdcm._forecast import DRAWS, SEED

_SUMMARY = (
    "Builds Britain's Common Distribution Charging Methodology (CDCM) as a live Excel workbook, "
    "checks, compares and audits such workbooks, and explains and forecasts their prices. "
    "It has the rules of every charging year from 2015/16: the rules command lists them."
)
_EXAMPLES = {
    "build": "ENWL.yml --against dcp179",
    "show": "3701 ENWL.yml --format csv",
    "rules": "dcp227+dcp228",
    "check": "ENWL.yml",
    "extract": "model.xlsx --to inputs.csv",
    "trace": 'model.xlsx "3701, Domestic Unrestricted, Unit rate 1"',
    "verify": "model.xlsx",
    "diff": "dcp179 dcp227 --data ENWL.yml --out changes.xlsx",
    "impact": "*.yml --before dcp227 --after dcp227+dcp228",
    "scenarios": "outlook.csv ENWL.yml --draws 20000",
    "sensitivity": '"Domestic Unrestricted, Unit rate 1" ENWL.yml --out tornado.html',
}
_DATA = "a YAML, CSV or xlsx file of inputs"
_OR_EXAMPLE = "; without one, the invented example"
_RULES = "names joined by +, or the path of your own amendment"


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
        sub = commands.add_parser(
            name,
            help=summary,
            description=summary.capitalize() + ".",
            epilog=f"example:\n  cdcm {name} {_EXAMPLES[name]}",
            formatter_class=RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if rules:
            sub.add_argument("--rules", metavar="R", help=rules)
        return sub

    def formats(sub: ArgumentParser, *others: str) -> None:
        sub.add_argument("--format", choices=["text", *others], default="text")

    def force(sub: ArgumentParser) -> None:
        sub.add_argument("--force", action="store_true", help="overwrite inputs and edited files")

    def folder(sub: ArgumentParser) -> None:
        sub.add_argument(
            "--out", metavar="DIR", type=Path, default="output", help="default: output"
        )
        force(sub)

    for_data = f"{_RULES}; auto for those of the file's year. The rules command gives the default"
    for_book = "the workbook's rule set, if it has a private amendment"

    sub = command("build", "write a live workbook for each file of inputs", for_data)
    sub.add_argument("data", nargs="*", metavar="DATA", help=_DATA + _OR_EXAMPLE)
    sub.add_argument(
        "--year",
        metavar="YEAR",
        help="start this charging year, such as 2027/28, from the inputs in DATA",
    )
    sub.add_argument("--against", metavar="R", help="add a live comparison with these rules")
    sub.add_argument("--blank", action="store_true", help="leave the inputs empty")
    sub.add_argument(
        "--previous", metavar="OLD", type=one_path, help="last year's inputs, workbook or schedule"
    )
    sub.add_argument(
        "--carry", action="store_true", help="move to other --rules, leaving new inputs empty"
    )
    folder(sub)

    sub = command("show", "print a table", for_data)
    sub.add_argument("table", metavar="TABLE", help="its number, name or title")
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    formats(sub, "csv", "json")

    sub = command("rules", "show which rules you can choose, or what is in one set")
    sub.add_argument("rules", nargs="?", metavar="R", help=_RULES)
    sub.add_argument(
        "--out", metavar="FILE", type=Path, help="write the whole method to an .html or .md file"
    )
    force(sub)

    sub = command("check", "list every problem in the inputs", for_data)
    sub.add_argument("data", nargs="+", metavar="DATA", help=_DATA)

    sub = command("extract", "save the inputs as table,row,column,value", for_data)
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
    sub.add_argument("book", metavar="BOOK", type=one_path)
    sub.add_argument(
        "cell", nargs="+", metavar="CELL", help="an address, or a table, row and column"
    )
    sub.add_argument("--depth", type=int, metavar="N", help="default: what fits two screens")
    sub.add_argument("--dependents", action="store_true", help="go towards the prices instead")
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
    sub.add_argument("book", metavar="BOOK", type=one_path)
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
    sub.add_argument("--data", type=one_path, help=f"for two rule sets: {_DATA}{_OR_EXAMPLE}")
    formats(sub, "json")
    sub.add_argument(
        "--out", metavar="FILE", type=Path, help="write to an .html, .xlsx, .json or text file"
    )
    sub.add_argument("--brief", action="store_true", help="print only the summary")
    force(sub)

    sub = command("impact", "report who pays more and who pays less under new rules")
    sub.add_argument("data", nargs="*", metavar="DATA", help=_DATA + _OR_EXAMPLE)
    sub.add_argument(
        "--after-data", nargs="+", metavar="NEW", help="each area's file for the later side"
    )
    sub.add_argument(
        "--before",
        metavar="R",
        help="default: the base rules, or with --after-data those of each file",
    )
    sub.add_argument("--after", metavar="R", help="default: the usual rules, or likewise")
    folder(sub)

    sub = command("scenarios", "forecast prices and bills, with their uncertainty", for_data)
    sub.add_argument(
        "file",
        metavar="FILE",
        type=one_path,
        help="scenario,table,row,column,change,value,low,high",
    )
    sub.add_argument("data", nargs="?", metavar="DATA", type=one_path, help=_DATA + _OR_EXAMPLE)
    sub.add_argument("--draws", type=int, default=DRAWS, metavar="N", help=f"default: {DRAWS}")
    sub.add_argument("--seed", type=int, default=SEED, metavar="N", help=f"default: {SEED}")
    sub.add_argument("--format", choices=["csv"], help="print the prices, and write no files")
    folder(sub)

    sub = command("sensitivity", "rank the inputs by their effect on one price", for_data)
    sub.add_argument("price", metavar="PRICE", help="a tariff, a comma and a component")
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
