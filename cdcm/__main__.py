"""The `cdcm` command."""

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
        # A command makes many small objects that last. Sweeping them often costs a fifth of its time.
        gc.set_threshold(100_000)
    return run(PRODUCT, make_parser("cdcm", _SUMMARY, _EXAMPLES), arguments)


if __name__ == "__main__":
    sys.exit(main())
