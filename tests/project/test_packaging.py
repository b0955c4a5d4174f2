import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import zipfile

import pins
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def call(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("python", pins.PYTHONS)
@pytest.mark.parametrize(
    ("system", "machine"),
    [("win32", "AMD64"), ("darwin", "arm64"), ("linux", "x86_64")],
)
def test_each_dependency_has_one_pin_and_environment_yml_the_same(root, python, system, machine):
    here = {"python_version": python, "python_full_version": f"{python}.9"}
    here |= {"sys_platform": system, "platform_machine": machine}

    def in_force(lines):
        listed = [Requirement(line) for line in lines if re.match(r"\w", line)]
        listed = [item for item in listed if not item.marker or item.marker.evaluate(here)]
        found = {canonicalize_name(item.name): item.specifier for item in listed}
        assert len(found) == len(listed)
        return found

    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    pinned = in_force((root / "constraints.txt").read_text().splitlines())
    for needed in (project["dependencies"], *project["optional-dependencies"].values()):
        for name, allowed in in_force(needed).items():
            assert str(pinned[name]).removeprefix("==") in allowed
    conda = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    assert conda[0] == f"python{project['requires-python']},<3.16" and pins.PYTHONS[-1] == "3.15"
    needed = [*project["dependencies"], *project["optional-dependencies"]["documents"]]
    assert in_force(conda[-1]["pip"]) == {n: pinned[n] for n in in_force(needed)}


def test_the_lock_names_no_registry_and_no_folder(root):
    assert (
        "/" not in (root / "constraints.txt").read_text() + (root / "environment.yml").read_text()
    )


def test_importing_yardlib_loads_nothing_heavy():
    script = (
        "import sys, yardlib; [getattr(yardlib, name) for name in yardlib.__all__]; "
        "print({'matplotlib', 'statsmodels', 'nbformat', 'papermill'} & set(sys.modules))"
    )
    assert call(sys.executable, "-c", script).strip() == "set()"


@pytest.fixture
def checkout(root, tmp_path):
    """A copy of the project in which a user has left private files."""
    copy = tmp_path / "checkout"
    shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    shutil.rmtree(copy / "reports")
    (copy / "data" / "private.csv").write_text("secret")
    (copy / "notebooks" / "99_private.ipynb").write_text("secret")
    return copy


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_works_outside_the_checkout(checkout, tmp_path, route, monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    if route == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, checkout)
        source = next(tmp_path.glob("*.whl"))
        assert not [name for name in zipfile.ZipFile(source).namelist() if "private" in name]
    else:
        git = ["git", "-C", checkout, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for step in (["init"], ["add", "."], ["commit", "-m", "test"]):
            call(*git, *step)
        source = f"git+{checkout.as_uri()}"
    # A new environment that borrows the dependencies, but not yardlib, from this one.
    home = tmp_path / "environment"
    call(sys.executable, "-m", "venv", "--without-pip", home)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    packages = next(home.rglob("site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    call(
        scripts / "python",
        "-m",
        "pip",
        "install",
        "--no-deps",
        "--no-build-isolation",
        "-I",
        source,
    )
    shutil.rmtree(checkout, ignore_errors=True)
    work = tmp_path / "Станция Чукурсай {2025}"
    work.mkdir()
    where = call(scripts / "python", "-c", "import yardlib; print(yardlib.__file__)", cwd=work)
    assert str(packages) in where

    call(scripts / "yardlib", "report", "--only", "1", "--only", "table1", "-o", "out", cwd=work)
    summary = json.loads((work / "out" / "summary.json").read_text(encoding="utf-8"))
    assert round(summary["paper"]["table1_minutes"], 2) == 55.14

    call(scripts / "yardlib", "init", "copy", cwd=work)
    (work / "copy" / "data" / "station.toml").write_text("[station]\nname = 'Edited'")
    call(scripts / "yardlib", "report", "--only", "table1", cwd=work / "copy")
    assert "<h1>Edited</h1>" in (work / "copy" / "reports" / "index.html").read_text("utf-8")


def test_every_notebook_is_shipped(root):
    shipped = tomllib.loads((root / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    listed = {name for name in shipped["only-include"] if name.startswith("notebooks/")}
    assert listed == {f"notebooks/{path.name}" for path in root.glob("notebooks/*.ipynb")}


def test_init_overwrites_nothing(run, refusal, tmp_path):
    assert run("init", tmp_path)[0] == 0
    (tmp_path / "data" / "station.toml").write_text("# mine")
    assert "station.toml already exists" in refusal("init", tmp_path)
    assert (tmp_path / "data" / "station.toml").read_text() == "# mine"
