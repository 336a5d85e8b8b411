"""The report as a browser lays it out."""

import html
import json
import os
import re
import shutil
import subprocess

import cdcm
from tests.support.models import COMPANY, example_with, saved
from tests.support.shared import data, need

MARKUP = '</title></svg><script>document.title="run"</script><img src=x> & "Sons" {{ 7*7 }}'
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --window-size=1280,800 --dump-dom"""
MEASURE = """<script>
const box = e => e.getBoundingClientRect(), all = (s, e = document) => [...e.querySelectorAll(s)];
const found = {clipped: [], overlapping: []};
all("details").forEach(d => d.open = true);
for (const svg of all("svg")) {
  const frame = box(svg), labels = all("text", svg);
  labels.forEach((label, n) => {
    const a = box(label);
    if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1
        || a.bottom > frame.bottom + 1) found.clipped.push(label.textContent);
    for (const b of labels.slice(n + 1).map(box))
      if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
          && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1)
        found.overlapping.push(label.textContent);
  });
}
const page = document.documentElement;
Object.assign(found, {
  title: document.title,
  areas: all("h3").map(h => h.textContent),
  figures: all("svg").length,
  undescribed: all("svg").filter(s => !s.querySelector("title + desc")?.textContent).length,
  foreign: all("script, [src], link, a:not([href^='#'])").length - 1,
  overflow: page.scrollWidth - page.clientWidth,
});
document.body.textContent = JSON.stringify(found);
</script>"""


def measured(text, folder):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    need(browser, "Chromium on the PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    page = saved(folder / "measured.html", text.replace("</body>", MEASURE + "</body>"))
    command = [
        browser,
        *FLAGS.split(),
        *as_root,
        f"--user-data-dir={folder / 'profile'}",
        page.as_uri(),
    ]
    dom = subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))


def assert_tidy(found):
    assert (found["clipped"], found["overlapping"]) == ([], [])
    assert (found["undescribed"], found["foreign"], found["overflow"]) == (0, 0, 0)


def test_a_company_name_full_of_markup_stays_text(tmp_path):
    found = measured(cdcm.impact(example_with({COMPANY: MARKUP}))[0].read_text("utf-8"), tmp_path)
    assert found["areas"] == [MARKUP]
    assert found["title"].startswith("The impact")
    assert_tidy(found)


def test_no_label_of_the_14_areas_is_clipped_or_overlaps(tmp_path):
    page, _ = cdcm.impact(sorted(data("2015-03").glob("*.yml")))
    found = measured(page.read_text("utf-8"), tmp_path)
    assert found["figures"] == 2 + 3 + 14 * 4
    assert_tidy(found)


def test_the_measurement_notices_labels_that_are_too_large(tmp_path):
    found = measured(
        cdcm.impact()[0].read_text("utf-8").replace("font: 11px", "font: 24px"), tmp_path
    )
    assert found["clipped"]
    assert found["overlapping"]
