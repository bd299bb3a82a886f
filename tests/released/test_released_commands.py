"""The flags of `brne` and the arguments of the launch files, as they were released."""

import re
import runpy
import sys
from unittest import mock
from xml.etree import ElementTree

from releases import (
    BRNE,
    ROOT,
    assert_takes_its_flags,
    each_entry,
    each_release,
    output_of,
    surface,
)


@each_entry("commands")
def test_a_command_takes_its_flags_with_the_same_defaults(name, entry):
    assert_takes_its_flags([BRNE, *name.split()], entry)


def test_the_program_gives_its_version():
    for flag in ("-V", "--version"):
        assert re.match(r"brne \d+\.\d+\.\d+", output_of(BRNE, flag))


def declared_arguments(launch_file):
    """The default of each argument. The launch packages are mocked, as not every ROS has them."""
    sources = "".join(path.read_text() for path in (ROOT / "launch").glob("*.py"))
    imported = re.findall(r"^(?:from|import) ((?:launch|ament_index)[\w.]*)", sources, re.M)
    ros = mock.MagicMock()
    ros.get_package_share_directory = lambda package: f"/share/{package}"
    ros.DeclareLaunchArgument = lambda name, default_value=None, **_: (name, default_value)
    ros.LaunchDescription = list
    with (
        mock.patch.dict(sys.modules, dict.fromkeys(imported, ros)),
        mock.patch.object(sys, "path", list(sys.path)),
    ):
        actions = runpy.run_path(str(launch_file))["generate_launch_description"]()
    return dict(action for action in actions if isinstance(action, tuple))


@each_entry("launch")
def test_a_launch_file_keeps_its_arguments_and_requires_no_new_one(name, entry):
    declared = declared_arguments(ROOT / "launch" / name)
    for argument, default in entry.items():
        assert argument in declared
        assert default in (None, declared[argument]), argument
    assert {argument for argument in declared if declared[argument] is None} <= entry.keys()


@each_release
def test_the_nav2_plugin_keeps_its_name(release):
    classes = ElementTree.parse(ROOT / "nav2/plugins.xml").iter("class")
    assert surface(release)["nav2_plugin"] in [it.get("name", it.get("type")) for it in classes]
