"""The CDCM as the builder sees it: its sheets, its amendments and its results."""

from builder.language import Methodology, Roles
from rules.amendments import (
    black_peaking,
    dcp161,
    dcp222,
    dcp227,
    dcp228,
    dcp249,
    dcp268,
    dcp341,
    dcp361,
    dcp421,
    dcp450,
    late_adders,
    model2020,
    pass_through,
)
from rules.editions import second, third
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
from rules.years import BASE, BUNDLES, LATE_ADDER_TABLES, LATE_ADDERS

_STEPS = (
    input, lafs, drm, sm, loads, multi, smd, amd, otex, contrib, yard, standing, aggcap, reactive,
    aggreg, revenue, scaler, adjust, tariffs, summary, m_atw, m_rev, checks, coincidence,
)  # fmt: skip

CDCM = Methodology(
    name="CDCM",
    legal_text="Schedule 16",
    sheets=[step.sheet for step in _STEPS],
    input_sheet=input.sheet,
    checks_sheet=checks.sheet,
    comparison_sheet=impact.sheet,
    roles=Roles("identity", "prices", "tariffs", "takings", summary.REVENUE, summary.PER_KWH),
    products="tariffs",
    base=BASE,
    default="dcp227",
    amendments={
        "dcp227": dcp227.amendment,
        "dcp161": dcp161.amendment,
        "dcp222": dcp222.amendment,
        "dcp228": dcp228.amendment,
        "dcp249": dcp249.amendment,
        "black-peaking": black_peaking.amendment,
        "model2020": model2020.amendment,
        "dcp268": dcp268.amendment,
        "pass-through": pass_through.amendment,
        "dcp341": dcp341.amendment,
        "dcp361": dcp361.amendment,
        "dcp421": dcp421.amendment,
        "dcp450": dcp450.amendment,
        LATE_ADDERS: late_adders.amendment,
    },
    bundles=BUNDLES,
    optional_amendments={LATE_ADDERS: LATE_ADDER_TABLES},
    example=example,
    harmless_tables=(1201, 1202),
    editions=[second.edition, third.edition],
)
