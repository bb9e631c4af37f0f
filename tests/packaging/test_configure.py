"""What the build says and does when a package is missing."""

import os
import re
import shutil
from pathlib import Path

import pytest
from browser import look_at, needs_browser
from driver import BUILD, ROOT, assert_mentions, execute, run


def configure(*flags, status=0):
    command = ["cmake", "-S", ROOT, "-B", "build", "-GNinja", "-DPERMULEARN_MPI=OFF", *flags]
    return execute(*command, status=status).stderr


def without(*packages):
    return [f"-DCMAKE_DISABLE_FIND_PACKAGE_{package}=ON" for package in packages]


def test_one_message_names_every_missing_package_and_each_way_to_get_it():
    said = configure(*without("hwy", "spdlog"), status=1)
    assert said.count("CMake Error") == 1
    assert_mentions(
        said,
        "Highway 1.0 or later, spdlog",
        "environment.yml",
        "conda-forge libhwy spdlog",
        "apt-get install libhwy-dev libspdlog-dev",
        "brew install highway spdlog",
    )


def test_the_projections_and_their_tests_need_no_other_package():
    configure(
        "-DPERMULEARN_PROJECTIONS_ONLY=ON", *without("spdlog", "CLI11", "nlohmann_json", "ZLIB")
    )
    assert "projections_tests" in Path("build/build.ninja").read_text()


def test_the_conda_environment_has_every_package_of_the_build():
    packages = (ROOT / "cmake/packages.cmake").read_text()
    named = set(re.findall(r"[\w+.-]+-dev\s+([\w-]+)", packages))
    listed = set(re.findall(r"^  - ([\w-]+)", (ROOT / "environment.yml").read_text(), re.M))
    assert len(named) > 10 and named <= listed


@needs_browser
@pytest.mark.skipif(not os.path.isdir("/usr/share/javascript/chart.js"), reason="no Chart.js")
def test_a_report_without_chart_js_has_its_tables_and_takes_a_file_beside_it():
    assert_mentions(configure("-DPERMULEARN_CHART_JS=OFF"), "Chart.js was not found", "chart.js")
    folder = run()
    whole = look_at(folder)
    # The results, in the page that such a build would hold.
    report = folder.path / "report.html"
    results = "".join(re.findall(r"<div hidden id=.*?</div>\n", report.read_text(), re.S))
    page = Path("build/experiments/report_page.inc").read_text().split("permulearn(", 1)[1]
    report.write_text(page.split(')permulearn"')[0].replace("<!-- result files -->", results))
    bare = look_at(folder)
    assert bare["cells"] == whole["cells"] != [] and bare["charts"] == []
    assert_mentions(bare["text"], "need Chart.js", "Load it from cdnjs")
    library = re.search("PERMULEARN_CHART_JS:.*=(.*)", (BUILD / "CMakeCache.txt").read_text())[1]
    shutil.copy(library, "chart.js")  # Beside the copy that the browser opens.
    seen = look_at(folder)
    assert seen["charts"] == whole["charts"] != [] and "Chart.js" not in seen["text"]
