"""Drives a simulated robot through a crowd, with the real node."""

import sys
from pathlib import Path

from launch_ros.actions import Node

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_launch as common


def generate_launch_description() -> LaunchDescription:
    return common.describe(
        start,
        common.text("namespace", "Keeps the simulation's topics apart from a real robot's.", "sim"),
        common.text("episode", "An episode file; if empty, the built-in scene."),
        common.text("scene", "The built-in scene: atrium, or the furnished office.", "atrium"),
        common.text("sensors", "Such as camera,depth,laser; if empty, the scene's."),
        common.text("seed", "Varies the built-in scene and the sensors' faults.", "0"),
        common.text("report", "An HTML file to write the run to."),
    )


def start(arguments: common.Arguments) -> list[Action]:
    options = ["--seed", arguments["seed"]]
    defaults = []
    if arguments["episode"]:
        options.append(arguments.file("episode"))
        defaults.append(common.share() / "config/benchmark.yaml")
    else:
        options += ["--scene", arguments["scene"]]
    if arguments["sensors"]:
        options += ["--sensors", arguments["sensors"]]
    if arguments["report"]:
        options += ["--report", str(Path(arguments["report"]).expanduser())]
    if arguments.is_set("rviz"):
        options.append("--keep-running")

    transforms = {"/tf": "tf", "/tf_static": "tf_static"}
    robot = Node(
        package="brne_nav",
        executable="sim_robot",
        namespace=arguments["namespace"],
        arguments=options,
        remappings=list(transforms.items()),
        output="screen",
        on_exit=common.end_launch,
    )
    navigator = common.navigator(
        arguments, arguments["namespace"], remappings=transforms, settings={}, defaults=defaults
    )
    return [robot, *navigator]
