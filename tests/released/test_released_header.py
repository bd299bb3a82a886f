"""C programs that were written against a released `brne.h`."""

import re
import subprocess

from releases import BRNE, ROOT, each_release, output_of
from rosbags.highlevel import AnyReader

COMPILER = ["cc", "-std=gnu11", "-Wall", "-Wextra", "-Werror"]


@each_release
def test_a_caller_with_the_released_header_drives_and_gets_the_stored_status_bytes(
    release, tmp_path
):
    library, caller = BRNE.with_name("libbrne_nav2.a"), tmp_path / "caller"
    assert library.exists(), "build it first: cargo build --release -p brne-nav2"
    output_of(*COMPILER, release / "caller.c", library, "-lm", "-ldl", "-pthread", "-o", caller)
    with AnyReader([release / "bag"]) as bag:
        # The first message of each topic comes last, and stays.
        stored = {it.topic: bytes(raw) for it, _, raw in reversed(list(bag.messages()))}
    done = subprocess.run([caller], input=stored["/pedestrians"], capture_output=True, timeout=120)
    assert done.returncode == 0, done.stderr.decode()

    # What follows the reason is a sentence, whose wording may change.
    start, reason, _ = stored["/brne_nav/status"].partition(b"no_people\0")
    assert reason and done.stdout.startswith(start + reason)


def checks_of(header):
    """C that compiles only if every declaration in `header` still holds."""
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.S)
    for body in re.findall(r"typedef enum \w+ \{(.*?)\}", header, re.S):
        for value, name in enumerate(re.findall(r"\w+", body)):
            yield f"CHECK({name} == {value});"
    for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", header, re.S):
        yield f"typedef struct {{{body}}} old_{name};"
        yield f"CHECK(sizeof({name}) == sizeof(old_{name}));"
        plain = re.sub(r"\(\*(\w+)\)\(.*?\)", r"\1", body, flags=re.S)
        for field in re.findall(r"(\w+)(?:\[\d+\])?[,;]", plain):
            yield f"CHECK(offsetof({name}, {field}) == offsetof(old_{name}, {field}));"
            yield f"CHECK(SAME(TYPE({name}, {field}), TYPE(old_{name}, {field})));"
    for result, name, arguments in re.findall(r"^(\w[\w *]*) (brne_\w+)\(([^;]*)\);", header, re.M):
        yield f"CHECK(SAME(typeof({name}), {result}({arguments})));"


@each_release
def test_todays_header_keeps_every_value_layout_and_signature(release, tmp_path):
    source = tmp_path / "checks.c"
    lines = [
        '#include "brne.h"',
        "#define CHECK(condition) _Static_assert(condition, #condition)",
        "#define SAME __builtin_types_compatible_p",
        "#define TYPE(type, field) typeof(((type *)0)->field)",
        *checks_of((release / "brne.h").read_text()),
    ]
    assert any("typeof(brne_command)" in line for line in lines)
    source.write_text("\n".join(lines))
    output_of(*COMPILER, "-fsyntax-only", f"-I{ROOT / 'nav2/ffi'}", source)
