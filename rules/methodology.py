"""The CDCM as the builder sees it: its sheets, its amendments and its results."""

from importlib import import_module
from itertools import chain
from pathlib import Path

from builder.language import Methodology, Roles
from rules.example import example
from rules.reports.overlay import reports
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
from rules.years import ADDED_IN, BASE, BUNDLES, LATE_ADDERS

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
    checksum_column=adjust.TABLE_CHECKSUM,
    base=BASE,
    default="dcp227",
    amendments={
        name: import_module(f"rules.amendments.{name.replace('-', '_')}").amendment
        for name in [*chain(*ADDED_IN.values()), LATE_ADDERS]
    },
    bundles=BUNDLES,
    optional_amendments=[LATE_ADDERS],
    example=example,
    harmless_tables=(1201, 1202),
    reports=reports,
    old_seals=Path(__file__).with_name("old_seals.json"),
    old_digests=Path(__file__).with_name("old_digests.json.gz"),
)
