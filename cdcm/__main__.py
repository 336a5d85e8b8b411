"""The `cdcm` command."""

import atexit
import gc
import sys
from collections.abc import Sequence

from builder.commands.cli import run
from builder.commands.parser import make_parser
from cdcm._product import PRODUCT

_SUMMARY = (
    "Builds Britain's Common Distribution Charging Methodology (CDCM) as a live Excel workbook, "
    "and checks, compares and audits such workbooks. The usual rules are dcp227, and the base "
    "rules are dcp179."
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
}


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # A command's many small objects last until it ends, so sweeping often only costs time.
        gc.set_threshold(500_000, 2, 2)
        atexit.register(gc.freeze)
    return run(PRODUCT, make_parser("cdcm", _SUMMARY, _EXAMPLES), arguments)


if __name__ == "__main__":
    sys.exit(main())
