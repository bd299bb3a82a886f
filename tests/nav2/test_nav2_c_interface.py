"""Runs the tests in c/caller.c, which need a C compiler but neither ROS nor Nav2."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SOURCE = Path(__file__).parent / "c" / "caller.c"
LIBRARY = Path(os.environ.get("BRNE", ROOT / "target/release/brne")).with_name("libbrne_nav2.a")


@pytest.fixture(scope="module")
def caller(tmp_path_factory):
    assert LIBRARY.exists(), "build it first: cargo build --release -p brne-nav2"
    program = tmp_path_factory.mktemp("nav2") / "caller"
    flags = ["-O1", "-Wall", "-Wextra", "-Werror", f"-I{ROOT / 'nav2/ffi'}"]
    libraries = [LIBRARY, "-lm", "-ldl", "-pthread"]
    subprocess.run(["cc", *flags, SOURCE, *libraries, "-o", program], check=True)
    return program


@pytest.mark.parametrize("name", re.findall(r"^  TEST\((\w+)\),", SOURCE.read_text(), re.MULTILINE))
def test_from_c(caller, name):
    result = subprocess.run([caller, name], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stderr
