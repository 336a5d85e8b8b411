"""The CDCM from Python. These names, and those in `cdcm.amend`, are the whole public interface.

`data` is the path of a YAML, CSV or xlsx file, or None for the invented example. `rules` is as
on the command line. Anything that the user can mend raises `Error`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

import cdcm._shadowing as _shadowing  # noqa: F401 - it must run before `builder` is imported
from builder import RELEASE
from builder.errors import Error, InputError, Problem, RuleError
from cdcm._functions import (
    build,
    check,
    diff,
    extract,
    impact,
    revision_tag,
    rules,
    scenarios,
    sensitivity,
    trace,
    verify,
)
from cdcm._pricing import Pricing, price

__version__ = RELEASE
__all__ = [
    "Diff", "Error", "Finding", "Forecast", "InputError", "Pricing", "Problem", "RuleError",
    "Sensitivity", "Sweep", "Trace", "TraceNode", "Verification",
    "build", "check", "diff", "extract", "impact", "price", "revision_tag", "rules",
    "scenarios", "sensitivity", "trace", "verify",
]  # fmt: skip

if TYPE_CHECKING:
    from builder.sweeping.sweep import Sweep
    from builder.tracing.trace_tree import Trace, TraceNode
    from builder.verifying.findings import Finding, Verification
    from cdcm._forecast.results import Forecast
    from cdcm._forecast.sensitivity import Sensitivity
    from cdcm._movement.results import Diff
else:
    # These are imported on first use, since every command loads this module and few need them.
    _HOMES = {
        **dict.fromkeys(["Finding", "Verification"], "builder.verifying.findings"),
        **dict.fromkeys(["Trace", "TraceNode"], "builder.tracing.trace_tree"),
        "Diff": "cdcm._movement.results",
        "Forecast": "cdcm._forecast.results",
        "Sensitivity": "cdcm._forecast.sensitivity",
        "Sweep": "builder.sweeping.sweep",
    }

    def __getattr__(name: str) -> type:
        if name not in _HOMES:
            raise AttributeError(f"module 'cdcm' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
