"""Pages as a browser lays them out and prints them."""

import html
import json
import os
import re
import shutil
import subprocess

from tests.support.models import saved
from tests.support.shared import need

MARKUP = '</title></svg><script>document.title="run"</script><img src=x> & "Sons" {{ 7*7 }}'
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
--disable-component-update --disable-sync --window-size=1280,800"""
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


def _chromium(text, folder, *flags):
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    need(browser, "Chromium on the PATH")
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    page = saved(folder / "shown.html", text)
    command = [
        browser,
        *FLAGS.split(),
        *as_root,
        *flags,
        f"--user-data-dir={folder / 'profile'}",
        page.as_uri(),
    ]
    return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()


def measured(text, folder):
    dom = _chromium(text.replace("</body>", MEASURE + "</body>"), folder, "--dump-dom")
    return json.loads(html.unescape(re.search(r"<body>(\{.*\})", dom)[1]))


def assert_tidy(found):
    assert (found["clipped"], found["overlapping"]) == ([], [])
    assert (found["undescribed"], found["foreign"], found["overflow"]) == (0, 0, 0)


def printed_pages(text, folder):
    _chromium(text, folder, f"--print-to-pdf={folder / 'printed.pdf'}")
    return len(re.findall(rb"/Type /Page\b", (folder / "printed.pdf").read_bytes()))
