"""A moved installation serves the examples and the tutorial, outside the checkout."""

import os
import re
import shutil
import sys
from pathlib import Path

import pytest
from driver import BUILD, ROOT, Folder, execute


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    home = tmp_path_factory.mktemp("installation")
    execute("cmake", "--install", BUILD, "--prefix", home / "first")
    return (home / "first").rename(home / "moved")


def build_example(name, prefix):
    shutil.copytree(ROOT / "examples" / name, name)
    execute("cmake", "-S", name, "-B", "build", "-GNinja", f"-DCMAKE_PREFIX_PATH={prefix}")
    execute("cmake", "--build", "build")


def code_blocks(language, page="tutorial.md"):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.S | re.M)


def test_it_holds_no_detail_and_needs_nothing_from_the_checkout(prefix):
    assert list(prefix.glob("include/**/detail")) == []
    assert str(ROOT) not in execute("ldd", prefix / "bin/permulearn").stdout
    for file in [*prefix.glob("**/*.cmake"), *prefix.glob("include/**/*.hpp")]:
        text = file.read_text(encoding="utf-8")
        assert str(ROOT) not in text and "/detail/" not in text


def test_the_projection_example_meets_eigen_alone(prefix):
    build_example("projection", prefix)
    assert execute("build/project_vector").stdout.split() == ["0.65", "0", "0.35", "1"]
    headers = execute("ninja", "-C", "build", "-t", "deps").stdout
    assert "Eigen/Core" in headers
    assert not re.search("nlohmann|spdlog|hwy/|oneapi/|boost/|Random123", headers)


def test_the_plugin_example_keeps_the_laws_and_tracks(prefix):
    build_example("custom_learner", prefix)
    assert len(Path("custom_learner/forgetful.cpp").read_bytes().splitlines()) <= 50
    arguments = ["custom_learner/config.json", "--plugin", "build/libforgetful.so"]
    execute(prefix / "bin/permulearn", "check", *arguments)
    execute(prefix / "bin/permulearn", "run", *arguments, "--out", "out")
    forgetful, ftrl = Folder("out").results
    assert forgetful["segment_regret"]["mean"] < ftrl["segment_regret"]["mean"] / 2


def test_the_tutorial_in_cpp(prefix):
    for language, name in [
        ("cpp", "signs.cpp"),
        ("cmake", "CMakeLists.txt"),
        ("json", "signs.json"),
    ]:
        Path(name).write_text(code_blocks(language)[0], encoding="utf-8")
    (commands,) = (block for block in code_blocks("sh") if "libsigns.so" in block)
    execute("bash", "-ec", commands, env=os.environ | {"PREFIX": str(prefix)})
    assert Folder("out").results[0]["learner"] == "signs"
    assert "signs,5000,regret" in Path("out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["tutorial.md", "python.md"])
def test_the_manuals_python(page):
    Path("script.py").write_text("\n".join(code_blocks("python", page)), encoding="utf-8")
    execute(sys.executable, "script.py", env=os.environ | {"PYTHONPATH": str(BUILD / "python")})
    assert list(Path().glob("**/report.html")) and list(Path().glob("*.pdf"))
