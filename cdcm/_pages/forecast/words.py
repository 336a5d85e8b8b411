"""What the page and the workbook both say."""

from builder.errors import warnings_among
from cdcm._data.file_names import ShortNames
from cdcm._forecast.results import Forecast

SPREAD = ["10th percentile", "50th percentile", "90th percentile"]
CHANGE_HEADINGS = ["Table", "Row", "Column", "Change", "Value", "Low", "High"]
METHOD = (
    "Each scenario starts from the base, and its bills are on its own volumes. Its value has every "
    "line at the value given. A line with a low and a high is also drawn from a triangular "
    "distribution, independently of other lines. Percentiles leave out the draws that fail, and "
    "are of each figure alone, so those of several prices do not add up to a bill's."
)


def title(forecast: Forecast) -> str:
    return ": ".join(filter(None, ["Forecast of distribution charges", forecast.company[:100]]))


def _short_names(forecast: Forecast) -> ShortNames:
    return ShortNames([forecast.data, forecast.file])


def sources(forecast: Forecast) -> str:
    year, short = f" ({forecast.year})" if forecast.year else "", _short_names(forecast)
    return (
        f"The base is {short[forecast.data]}{year}, under {forecast.rules}, revision {forecast.tag}. "
        f"The scenarios are from {short[forecast.file]}, and the seed is {forecast.seed}."
    )


def warnings(forecast: Forecast) -> list[str]:
    about_files = _short_names(forecast).of(warnings_among(forecast.warnings))
    return [*(caution.message for caution in forecast.cautions), *map(str, about_files)]
