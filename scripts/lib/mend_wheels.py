"""Makes freshly installed ROS wheels usable from CMake and from programs that are not Python.

Run it with the interpreter of the virtual environment that holds them.
"""

import re
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy

PREFIX = Path(sys.prefix)

# The CMake exports name files on the machine that built the wheels. The libraries among them are
# bundled and already linked, so nothing that is built here needs them.
EXPORT_FIXES = [
    (r"/opt/python/[^;\"]*/numpy/_?core/include", numpy.get_include()),
    (r"/opt/python/[^;\"]*/include/python3\.\d+", sysconfig.get_path("include")),
    (r"/usr/lib64/libtinyxml2\.so;", ""),
    (r"lttng-ust;", ""),
    (r"find_package\(OpenSSL REQUIRED\)", ""),
    (r"<BOOL:1>:OpenSSL::SSL", "<BOOL:0>:OpenSSL::SSL"),
]


def mend_exports() -> None:
    for export in PREFIX.glob("share/*/cmake/*.cmake"):
        original = text = export.read_text()
        for pattern, replacement in EXPORT_FIXES:
            text = re.sub(pattern, replacement, text)
        if text != original:
            export.write_text(text)


def patchelf(*arguments: str | Path) -> str:
    return subprocess.check_output([PREFIX / "bin/patchelf", *arguments], text=True)


def unlink_python_bindings() -> None:
    """rcl lists message bindings that load only inside a Python process."""
    for name in ("rcl", "rcl_action", "rcl_lifecycle"):
        library = PREFIX / f"lib/lib{name}.so"
        for needed in patchelf("--print-needed", library).split():
            if needed.endswith("__rosidl_generator_py.so"):
                patchelf("--remove-needed", needed, library)


def provide_rmw_implementation() -> None:
    """r2r links the library that picks a middleware, but this rcl is tied to Fast DDS."""
    (PREFIX / "lib/librmw_implementation.so").symlink_to("librmw_fastrtps_cpp.so")


if __name__ == "__main__":
    mend_exports()
    unlink_python_bindings()
    provide_rmw_implementation()
    # colcon and its setup scripts complain about a prefix that lacks these.
    for shell in ("sh", "bash"):
        (PREFIX / f"local_setup.{shell}").touch()
