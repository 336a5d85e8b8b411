"""Makes `rules/old_seals.json`, from the code of each release since workbooks had seals.

It needs the git history. Add a release here when it is pinned, and run this again.
"""

import json
import subprocess
import sys
import tempfile

from rules.methodology import CDCM
from tests.support.shared import ROOT

RELEASES = {"1.3.0": "f853c79"}
# This runs in each release's own copy of the source.
SEALS = """
import json
from builder.binding.model import model_of
from builder.binding.review import Review
from builder.language.rule_sets import typed_rules
from builder.workbook.workbook_plan import plan_of
from rules.methodology import CDCM
from rules.years import RULES_FROM

named = list(RULES_FROM.values())
sides = [(name + late, None) for name in named for late in ("", "+late-adders")]
seals, reviews = {}, list(Review.__members__.values())
if hasattr(Review, "REQUEST"):
    reviews = [Review.NONE, *(Review.SIGN_OFF | Review(2 * n) for n in range(4))]
for rules, against in [*sides, ("dcp227", "dcp179"), ("cdcm2018", "dcp179")]:
    for review in reviews:
        model = model_of(typed_rules(CDCM, rules), against and typed_rules(CDCM, against), review)
        cells = plan_of(model)["Description"].cells
        seal = json.loads(cells[max(cells)].content)["seal"]
        seals.setdefault(f"{model.name} {model.tag}", []).append(seal)
print(json.dumps({key: " ".join(each) for key, each in seals.items()}))
"""


def seals_of(commit):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
        return json.loads(subprocess.check_output([sys.executable, "-c", SEALS], cwd=folder))


if __name__ == "__main__":
    seals = {release: seals_of(commit) for release, commit in RELEASES.items()}
    CDCM.old_seals.write_text(json.dumps(seals, indent=1) + "\n", encoding="utf-8")
