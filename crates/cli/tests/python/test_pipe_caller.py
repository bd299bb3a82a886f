"""The caller in docs/pipe.md, run as it is printed."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[4]
BRNE = Path(os.environ.get("BRNE", ROOT / "target/release/brne")).absolute()


def test_the_documented_caller_is_ten_lines_and_arrives():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/pipe.md").read_text(), re.DOTALL)
    assert len(code.splitlines()) == 10
    environment = {**os.environ, "PATH": f"{BRNE.parent}{os.pathsep}{os.environ['PATH']}"}
    command = [sys.executable, "-c", code]
    printed = subprocess.check_output(command, env=environment, text=True, timeout=120)
    x, y = map(float, re.match(r"arrived at \((\S+), (\S+)\)", printed).groups())
    assert abs(x - 6) < 0.3
    assert abs(y) < 0.3
