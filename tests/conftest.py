import gc
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

import cdcm
from cdcm.__main__ import main
from tests.support import remembering

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# As the command line does. Models are many small objects, and sweeping them often is slow.
gc.set_threshold(1_000_000, 10, 10)


remembering.start()
# Workers take whole files, so the longest go first, and neither is left working alone at the end.
LONGEST = ["test_changes", "test_ironcalc", "test_formulas_package", "test_libreoffice"]


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run only the tests marked quick")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--quick"):
        items[:] = [item for item in items if item.get_closest_marker("quick")]
    items.sort(key=lambda item: not item.path.name.startswith(tuple(LONGEST)))


def pytest_collection_finish():
    """What the imports made lasts to the end, so sweeping it is a waste."""
    gc.freeze()


def pytest_runtest_logfinish():
    """Sweeps up after each test. What survives is cached or shared, so is never swept again."""
    gc.collect()
    gc.freeze()


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    """Runs the command line in this process."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return Ran(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The example's workbook. Tests copy it, and never change it."""
    return cdcm.build(out=tmp_path_factory.mktemp("example"))
