"""Reads the README and the manual."""

import re

from driver import ROOT

PAGES = sorted(
    str(path.relative_to(ROOT)) for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
)
RELEASED_MANUAL = "tests/released/programs/0.2/manual"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def code_blocks(language, page):
    return re.findall(rf"^```{language}\n(.*?)^```", text_of(page), re.S | re.M)


def pages_with(language):
    return {page for page in PAGES if code_blocks(language, page)}


def programs_in(language, but=""):
    """The pages with such code, of today's manual and of the released one."""
    released = [f"{RELEASED_MANUAL}/{path.name}" for path in (ROOT / RELEASED_MANUAL).iterdir()]
    pages = [*PAGES, *sorted(released)]
    return [page for page in pages if code_blocks(language, page) and not page.endswith(f"/{but}")]
