"""A hook for MkDocs that adds the three pages that are made from the source."""

import html
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
PYTHON_PAGE = "# Python API\n\n::: permulearn\n\n::: permulearn.torch\n"
CPP_PAGE = """# C++ API

The <a href="cpp/annotated.html">classes</a> and <a href="cpp/files.html">headers</a> that are
installed.
"""
DOXYGEN_SETTINGS = """
PROJECT_NAME = permulearn
INPUT = core/include projections/include learners/include environments/include experiments/include
STRIP_FROM_PATH = {includes}
STRIP_FROM_INC_PATH = {includes}
RECURSIVE = YES
EXCLUDE_PATTERNS = */detail/*
EXCLUDE_SYMBOLS = detail
EXTRACT_ALL = YES
HIDE_FRIEND_COMPOUNDS = YES
MACRO_EXPANSION = YES
PREDEFINED = PERMULEARN_EXPORT=
HAVE_DOT = NO
GENERATE_LATEX = NO
QUIET = YES
WARN_AS_ERROR = FAIL_ON_WARNINGS
HTML_OUTPUT = "{site}/cpp"
"""


def parameter_lines(listing: str) -> Iterator[str]:
    """`permulearn list` has a heading, a component or a parameter on each line, by its indent."""
    yield "# All parameters\n\nThis is what `permulearn list` prints."
    for line in filter(None, listing.splitlines()):
        head, _, text = line.strip().partition(": ")
        text = html.escape(text).replace("*", r"\*").replace("[", r"\[")
        if line.startswith("      "):
            yield f"- `{head}`: {text}"
        elif line.startswith("  "):
            yield f"\n**`{head}`**: {text}\n"
        else:
            yield f"\n## {head.capitalize().replace('_', ' ')}\n"


def on_files(files: Any, config: Any) -> Any:
    listing = subprocess.check_output([ROOT / "build/permulearn", "list"], text=True)
    pages = {
        "parameters.md": "\n".join(parameter_lines(listing)),
        "python_api.md": PYTHON_PAGE,
        "cpp_api.md": CPP_PAGE,
    }
    for name, text in pages.items():
        files.append(File.generated(config, name, content=text))
    return files


def on_post_build(config: Any) -> None:
    includes = " ".join(str(path.relative_to(ROOT)) for path in ROOT.glob("*/include"))
    settings = DOXYGEN_SETTINGS.format(includes=includes, site=config.site_dir)
    subprocess.run(["doxygen", "-"], input=settings, text=True, cwd=ROOT, check=True)
