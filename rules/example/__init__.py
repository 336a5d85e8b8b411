"""An invented DNO of ordinary size. Every figure is made up; none describes a real company."""

from collections.abc import Collection

from builder.language import ExampleInput
from rules.example.first_tariffs import first_figures
from rules.example.later_tariffs import later_figures
from rules.years import ADDED_IN


def example_year(amendments: Collection[str]) -> int:
    """The charging year that the example is of, under these rules."""
    # File names hold it, so under the rules before 2020/21 it stays 2017/18.
    later = (year for year, added in ADDED_IN.items() if year >= 2020 and added[0] in amendments)
    return max(later, default=2017)


def example(amendments: Collection[str]) -> list[ExampleInput]:
    """Returns the example's inputs, which have rows for every rule set."""
    first = first_figures(example_year(amendments))
    has_storage = "dcp341" in amendments and "dcp361" not in amendments
    return [*first, *later_figures(first, has_storage)]
