"""The causes of a price movement that suppliers know, and the input tables behind each."""

from collections.abc import Collection
from typing import NamedTuple


class InputCause(NamedTuple):
    """A group of inputs whose changes are reported as one cause."""

    name: str
    meaning: str
    tables: Collection[int]
    # The one column of those tables that it covers, if it does not cover them all.
    column: str | None = None


ADDERS = InputCause(
    "adders", "Amounts added at the end, such as the costs of failed suppliers.", [1073, 1098, 1099]
)
# In the order in which they are applied.
INPUT_CAUSES = [
    InputCause("target revenue", "The total that these charges are set to recover.", [1001]),
    InputCause(
        "length of the year",
        "A leap year has one more day on which to earn daily charges.",
        [1010],
        "Days in the charging year",
    ),
    InputCause(
        "volumes",
        "Forecast units, capacity and customers, over which the costs are spread.",
        [1053, 1072],
    ),
    InputCause(
        "load shapes",
        "When each kind of customer uses power, and when the network peaks.",
        [1041, 1061, 1062, 1064, 1066, 1068, 1069, 1092],
    ),
    InputCause(
        "network costs",
        "The assets in the network model, their losses and the return on them.",
        [1010, *range(1017, 1029), 1032, 1060],
    ),
    InputCause(
        "operating costs",
        "Running the network, and connecting it to the transmission system.",
        [1055, 1059],
    ),
    InputCause(
        "LDNO discounts",
        "What independent networks keep, for the part of the network that they run.",
        [1037],
    ),
    ADDERS,
]
OTHER_INPUTS = InputCause("other inputs", "Inputs that an amendment adds.", [])
# Their costs and counts mean nothing apart, since DNOs restate the two together.
SERVICE_MODELS = (1022, 1023, 1025, 1026, 1028)
