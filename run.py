"""Sets up a private environment in .venv, then runs a task or a cdcm command in it.

python run.py build        or any other cdcm command, with its arguments
python run.py test         all the tests, or with --quick a few; other arguments go to pytest
python run.py lint         ruff, mypy and the direction of imports
python run.py benchmark    speed and memory
python run.py refresh      rewrites the example workbooks and the generated docs
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON, LOCK = str(PROGRAMS / "python"), ROOT / "requirements.lock"

# The extra packages that each task needs, and its steps.
TASKS = {
    "test": (
        "[test]",
        [[PYTHON, "-m", "pytest", "-n2", "--dist=loadfile", "--no-loadscope-reorder"]],
    ),
    "benchmark": ("[test]", [[PYTHON, "-m", "tests.benchmark"]]),
    "refresh": ("[test]", [[PYTHON, "-m", "tests.generated"]]),
    "lint": (
        "[lint]",
        [
            [PYTHON, "-m", "ruff", "check"],
            [PYTHON, "-m", "ruff", "format", "--check"],
            [PYTHON, "-m", "mypy"],
            [str(PROGRAMS / "lint-imports")],
        ],
    ),
}


def set_up(extras: str) -> None:
    """Installs again only if the project's needs have changed, or it has moved."""
    needs = (ROOT / "pyproject.toml").read_bytes() + LOCK.read_bytes() + os.fsencode(ROOT)
    stamp = ENVIRONMENT / f"ready{extras}-{hashlib.sha256(needs).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Setting up {ENVIRONMENT} ...", file=sys.stderr)
    install = [PYTHON, "-m", "pip", "install", "-q", "--disable-pip-version-check"]
    for step in (
        [sys.executable, "-m", "venv", str(ENVIRONMENT)],
        [*install, "-c", str(LOCK), "-e", f".{extras}"],
    ):
        if subprocess.call(step, cwd=ROOT, stdout=sys.stderr):
            sys.exit("Setting up failed, for the reason above. It needs venv, pip and a network.")
    stamp.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 10):  # noqa: UP036 - this file runs before anything checks
        sys.exit("cdcm needs Python 3.10 or later.")
    if not arguments:
        print(__doc__)
        return 0
    if arguments[0] not in TASKS:
        set_up("")
        return subprocess.call([str(PROGRAMS / "cdcm"), *arguments])
    extras, steps = TASKS[arguments[0]]
    set_up(extras)
    # Tests start many processes, and each would otherwise compile the whole product again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    return max(subprocess.call([*step, *arguments[1:]], cwd=ROOT) for step in steps)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
