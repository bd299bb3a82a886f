"""The frozen record of each release, in a folder named for its version, and today's build."""

import os
import re
import subprocess
from pathlib import Path

import pytest
import yaml

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BRNE = Path(os.environ.get("BRNE", ROOT / "target/release/brne"))
RELEASES = sorted(path.parent for path in HERE.glob("*/surface.yaml"))

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def surface(release):
    return yaml.safe_load((release / "surface.yaml").read_text())


def each_entry(section):
    """Runs a test with the `name` and `entry` of everything in that section, of every release."""
    entries = [
        pytest.param(name, entry, id=f"{release.name}-{name}")
        for release in RELEASES
        for name, entry in surface(release)[section].items()
    ]
    return pytest.mark.parametrize(("name", "entry"), entries)


def run(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, timeout=120, **options)


def output_of(*command, **options):
    done = run(*command, **options)
    assert done.returncode == 0, f"{command}\n{done.stderr}"
    return done.stdout


def flattened(items):
    return [it for item in items for it in flattened(item)] if isinstance(items, list) else [items]


def assert_takes_its_flags(command, entry):
    """A closing `--help` ends the program once the words before it have been parsed."""
    assert run(*command, "--no-such-flag", "--help").returncode != 0
    for flag in flattened(entry["flags"]):
        output_of(*command, *entry.get("arguments", []), *flag.split(), "--help")
    summary = output_of(*command, "-h")
    for flag, default in entry.get("defaults", {}).items():
        described = re.search(rf"^ +(?:-\w, )?{flag} .*?(?=^ +-|\Z)", summary, re.M | re.S)
        assert described and f"[default: {default}]" in described[0], flag
