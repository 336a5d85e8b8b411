"""Stops with a clear message if a user's own module would be imported in place of one of ours."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path


def refuse_shadows() -> None:
    for name in ("builder", "rules"):
        ours = Path(__file__).parents[1] / name / "__init__.py"
        spec = PathFinder.find_spec(name)
        found = getattr(sys.modules.get(name), "__file__", None) or (spec and spec.origin)
        if found and ours.is_file() and not ours.samefile(found):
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
