"""Reads the README and the manual."""

import re

from driver import ROOT

PAGES = sorted(
    str(path.relative_to(ROOT)) for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
)


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def code_blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.S | re.M)


def pages_with(language):
    return {page for page in PAGES if code_blocks(language, page)}
