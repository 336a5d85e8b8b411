"""The `cdcm` command."""

import atexit
import gc
import sys
from collections.abc import Sequence

from cdcm._cli.commands import run


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command, and returns its exit status. The arguments default to `sys.argv`."""
    if arguments is None:
        # A command's many small objects last until it ends, so collecting garbage wastes time.
        gc.set_threshold(500_000, 2, 2)
        atexit.register(gc.freeze)
    return run(sys.argv[1:] if arguments is None else arguments)


if __name__ == "__main__":
    sys.exit(main())
