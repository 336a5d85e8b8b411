"""The comparison of options as one self-contained HTML page."""

from collections.abc import Sequence

from cdcm._movement.areas import Area
from cdcm._pages.charts import Bars
from cdcm._pages.impact import naming, tables
from cdcm._pages.impact.cautions import Cautions
from cdcm._pages.impact.headlines import headlines
from cdcm._pages.impact.redline import redline
from cdcm._pages.kit import HOW_TO_READ_FORMULAS, render_template
from cdcm._pages.options import comparing
from rules.axes.bill_groups import WHAT_EACH_HOLDS
from rules.methodology import CDCM


def options_page(priced: Sequence[Sequence[Area]], cautions: Cautions) -> str:
    """Returns the paper that compares options, as HTML. `priced` has each option's areas."""
    studies = comparing.studies_of(priced)
    summaries = [table for table in comparing.summaries(studies) if table.has_real_moves]
    return render_template(
        "options/page.html.j2",
        title=comparing.title(studies),
        studies=studies,
        cautions=cautions,
        naming=naming,
        holdings=WHAT_EACH_HOLDS,
        summaries=summaries,
        charts=[
            (table, Bars([(name, [x or 0 for x in row]) for name, row in table.rows], 330, 800))
            for table in summaries[:1]
        ],
        by_area=list(zip(*priced, strict=True)),
        comparing=comparing,
        tables=tables,
        headlines=headlines,
        redline_of=redline,
        legal_text=CDCM.legal_text,
        how_to_read=HOW_TO_READ_FORMULAS,
    )
