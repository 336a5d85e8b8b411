"""The CDCM as the builder sees it: its sheets, its amendments and its results."""

from builder.language import Methodology, Roles
from rules.amendments import black_peaking, dcp161, dcp222, dcp227, dcp228, dcp249
from rules.example import example
from rules.steps import (
    adjust,
    aggcap,
    aggreg,
    amd,
    checks,
    coincidence,
    contrib,
    drm,
    impact,
    input,
    lafs,
    loads,
    m_atw,
    m_rev,
    multi,
    otex,
    reactive,
    revenue,
    scaler,
    sm,
    smd,
    standing,
    summary,
    tariffs,
    yard,
)  # fmt: skip

_STEPS = (
    input, lafs, drm, sm, loads, multi, smd, amd, otex, contrib, yard, standing, aggcap, reactive,
    aggreg, revenue, scaler, adjust, tariffs, summary, m_atw, m_rev, checks, coincidence,
)  # fmt: skip
_ADDED_LATER = "amounts that were added to prices after the model had run. No price includes them."

CDCM = Methodology(
    name="CDCM",
    legal_text="Schedule 16",
    sheets=[step.sheet for step in _STEPS],
    input_sheet=input.sheet,
    checks_sheet=checks.sheet,
    comparison_sheet=impact.sheet,
    roles=Roles("identity", "prices", "tariffs", "takings", summary.REVENUE, summary.PER_KWH),
    base="dcp179",
    default="dcp227",
    amendments={
        "dcp227": dcp227.amendment,
        "dcp161": dcp161.amendment,
        "dcp222": dcp222.amendment,
        "dcp228": dcp228.amendment,
        "dcp249": dcp249.amendment,
        "black-peaking": black_peaking.amendment,
    },
    bundles={"cdcm2018": ["dcp227", "dcp161", "dcp222", "dcp228", "dcp249", "black-peaking"]},
    example=example,
    foreign_tables={1098: _ADDED_LATER, 1099: _ADDED_LATER, 1201: None, 1202: None},
)
