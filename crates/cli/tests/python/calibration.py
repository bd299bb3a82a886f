"""Runs `brne calibrate`, and reads what it prints."""

import os
import re
import subprocess
from pathlib import Path

BRNE = os.environ.get("BRNE", Path(__file__).parents[4] / "target/release/brne")


def brne(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BRNE, *arguments], capture_output=True, text=True, check=False)


def numbers(text: str) -> dict[str, tuple[float, str]]:
    """Each number in a parameter file, with the comment above it."""
    found, group, comment = {}, "", ""
    for line in text.splitlines():
        if line.startswith("      #"):
            comment += line[7:]
            continue
        if match := re.fullmatch(r"    (\w+):", line):
            group = match[1]
        elif match := re.fullmatch(r"      (\w+): ([\d.]+)", line):
            found[f"{group}.{match[1]}"] = (float(match[2]), comment)
        comment = ""
    return found


class Calibration:
    def __init__(self, bag: Path, *arguments: str) -> None:
        done = brne("calibrate", bag, *arguments)
        assert done.returncode == 0, done.stderr
        self.text = done.stdout
        # The comments, on one line.
        self.prose = re.sub(r"\s*\n *#\s*", " ", self.text)
        self.values, self.intervals = {}, {}
        for key, (value, comment) in numbers(self.text).items():
            if match := re.match(r" (\S+) to (\S+) ", comment):
                self.values[key], self.intervals[key] = value, (float(match[1]), float(match[2]))
            else:
                assert "Nothing was measured" in comment, self.text

    def holds(self, key: str, truth: float) -> bool:
        return self.intervals[key][0] <= truth <= self.intervals[key][1]
