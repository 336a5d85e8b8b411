"""The `cdcm` command."""

import atexit
import gc
import sys
from collections.abc import Sequence

from cdcm._cli.commands import run
from cdcm._cli.parser import make_parser
from cdcm._product import PRODUCT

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


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # A command's many small objects last until it ends, so sweeping often only costs time.
        gc.set_threshold(500_000, 2, 2)
        atexit.register(gc.freeze)
    return run(PRODUCT, make_parser("cdcm", _SUMMARY, _EXAMPLES), arguments)


if __name__ == "__main__":
    sys.exit(main())
