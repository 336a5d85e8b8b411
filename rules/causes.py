"""The causes of a price movement that suppliers know. Each input table names its own."""

from builder.language import Cause

TARGET_REVENUE = Cause("target revenue", "The total that these charges are set to recover.", 1)
YEAR_LENGTH = Cause(
    "length of the year", "A leap year has one more day on which to earn daily charges.", 2
)
VOLUMES = Cause(
    "volumes", "Forecast units, capacity and customers, over which the costs are spread.", 3
)
LOAD_SHAPES = Cause(
    "load shapes", "When each kind of customer uses power, and when the network peaks.", 4
)
NETWORK_COSTS = Cause(
    "network costs", "The assets in the network model, their losses and the return on them.", 5
)
# DNOs restate the costs of service models together with how many each customer uses.
SERVICE_MODELS = NETWORK_COSTS._replace(is_joint=True)
OPERATING_COSTS = Cause(
    "operating costs", "Running the network, and connecting it to the transmission system.", 6
)
LDNO_DISCOUNTS = Cause(
    "LDNO discounts",
    "What independent networks keep, for the part of the network that they run.",
    7,
)
ADDERS = Cause("adders", "Amounts added at the end, such as the costs of failed suppliers.", 8)
