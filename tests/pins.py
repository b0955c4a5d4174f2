"""`make lock` and `make wheels`: write the pins with uv, and check that each has a wheel."""

import os
import re
import subprocess
import sys
import tomllib
from itertools import product
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
PLATFORMS = [
    "x86_64-pc-windows-msvc",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
]
OLDEST_MACOS = "14.0"
# Only the tests need it. It has no wheel, but is pure Python and builds without a compiler.
FROM_SOURCE = "odfpy"
HEADER = "# Written by `make lock`; see the page on installing in the docs.\n"
ENVIRONMENT = """\
# conda env create -f environment.yml
name: yardlib
channels:
  - conda-forge
dependencies:
  - python{python}
  - pip
  - pip:
"""


def resolve(*options: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "pyproject.toml", "--all-extras"]
    # Given no interpreter, uv would try to download each Python that it resolves for.
    command += [f"--python={sys.executable}", "--no-python-downloads"]
    return subprocess.run(
        [*command, "--no-header", "--no-annotate", *options],
        cwd=ROOT,
        env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS},
        capture_output=True,
        text=True,
    )


def lock(*upgrade: str) -> int:
    flags = ["--upgrade" if name == "all" else f"--upgrade-package={name}" for name in upgrade]
    done = resolve("--universal", "--python-version", PYTHONS[0], "-o", "constraints.txt", *flags)
    if done.returncode:
        sys.exit(done.stderr)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = [*project["dependencies"], *project["optional-dependencies"]["documents"]]
    direct = {re.split(r"[^\w.-]", line)[0].lower() for line in wanted}
    pins = [line for line in done.stdout.splitlines() if line.partition("==")[0] in direct]
    listed = "".join(
        f"      - {line}\n" for line in [*pins, "-c constraints.txt", "-e .[documents]"]
    )
    opening = ENVIRONMENT.format(
        python=f"{project['requires-python']},<3.{int(PYTHONS[-1][2:]) + 1}"
    )
    (ROOT / "constraints.txt").write_text(HEADER + done.stdout)
    (ROOT / "environment.yml").write_text(HEADER + opening + listed)
    return 0


def wheels() -> int:
    pinned = set(re.findall(r"(?m)^\S+==\S+", (ROOT / "constraints.txt").read_text()))
    failures = 0
    for python, platform in product(PYTHONS, PLATFORMS):
        target = [f"--python-version={python}", f"--python-platform={platform}"]
        binary = ["--only-binary=:all:", f"--no-binary={FROM_SOURCE}"]
        done = resolve("--constraints=constraints.txt", *target, *binary)
        found = set(done.stdout.split())
        fault = (
            done.stderr if done.returncode else " ".join(f"unpinned {p}" for p in found - pinned)
        )
        print(f"Python {python}, {platform}:", fault or f"{len(found)} packages, all found")
        failures += bool(fault)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit({"lock": lock, "wheels": wheels}[sys.argv[1]](*sys.argv[2:]))
