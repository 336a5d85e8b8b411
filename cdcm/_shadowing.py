"""Stops with a clear message if a user's own module would be imported in place of one of ours."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def refuse_shadows() -> None:
    """Raises `ImportError` if a user's module hides the package `builder` or `rules`.

    Under `python -m cdcm`, it prints the error and exits instead.
    """
    for name in ("builder", "rules"):
        installed = Path(__file__).parents[1] / name / "__init__.py"
        spec = PathFinder.find_spec(name)
        found = getattr(sys.modules.get(name), "__file__", None) or (spec and spec.origin)
        if found and installed.is_file() and not installed.samefile(found):
            shadow = Path(found).parent if Path(found).stem == "__init__" else Path(found)
            message = (
                f'{shadow} hides the package "{name}", which is part of cdcm. '
                f"Rename it, say to my_{shadow.name}, or move it to another folder."
            )
            # Python is still looking for the module of `python -m cdcm`.
            if sys.argv[:1] == ["-m"]:
                print(f"error: {message}", file=sys.stderr)
                raise SystemExit(2)
            raise ImportError(message)


refuse_shadows()
