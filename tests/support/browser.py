"""Looks at a report in a real browser."""

import html
import json
import re
import shutil
from pathlib import Path

import pytest
from driver import execute

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
needs_browser = pytest.mark.skipif(not BROWSER, reason="Chromium is not installed")

PROBE = """<script>addEventListener("load", () => {
const choose = (name, index) => {
  const control = document.forms.controls.elements[name];
  if (index === undefined) control.checked = !control.checked; else control.selectedIndex = index;
  control.dispatchEvent(new Event("change"));
};
const saved = [];
download = (name, address) => saved.push([name, address]);
ACTIONS
const charts = hasCharts() ? Object.values(Chart.instances) : [];
const seen = {
  saved,
  colours: charts.flatMap((chart) =>
    chart.data.datasets.filter((set) => set.label).map((set) => [set.label, set.borderColor])),
  charts: charts.map((chart) => ({
    axes: [chart.scales.x.type, chart.scales.y.type],
    lines: chart.data.datasets.map((set) =>
      [set.label ?? "band", set.data.length, set.data.at(-1).y]),
  })),
  cells: [...document.querySelectorAll("td")].map((cell) => cell.textContent),
  text: document.body.innerText,
  images: document.images.length,
};
const output = document.createElement("output");
output.textContent = JSON.stringify(seen);
document.body.replaceChildren(output);
});</script>"""


def look_at(folder, actions=""):
    """What the page shows after some actions."""
    page = (folder.path / "report.html").read_text() + PROBE.replace("ACTIONS", actions)
    Path("probed.html").write_text(page)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={Path('profile').resolve()}",
    ]
    dom = execute(BROWSER, *flags, "--dump-dom", Path("probed.html").resolve().as_uri()).stdout
    return json.loads(html.unescape(re.search("<output>(.*)</output>", dom, re.S)[1]))
