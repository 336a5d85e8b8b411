"""An invented DNO of ordinary size. Every figure is made up; none describes a real company."""

from collections.abc import Collection

from builder.language import ExampleInput
from rules.example.first_tariffs import first_figures
from rules.example.later_tariffs import later_figures

# The year goes by the newest of these. File names hold it, so under older rules it stays 2017/18.
_YEARS = {"model2020": 2020, "dcp268": 2021, "dcp361": 2022, "dcp421": 2026, "dcp450": 2027}


def example_year(amendments: Collection[str]) -> int:
    """The charging year that the example is of, under these rules."""
    return max((_YEARS.get(name, 2017) for name in amendments), default=2017)


def example(amendments: Collection[str]) -> list[ExampleInput]:
    """Returns the example's inputs, which have rows for every rule set."""
    first = first_figures(example_year(amendments))
    has_storage = "dcp341" in amendments and "dcp361" not in amendments
    return [*first, *later_figures(first, has_storage)]
