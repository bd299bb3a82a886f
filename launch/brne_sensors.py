"""The launch arguments that add a laser or a depth camera, and the topics that a file adds."""

from collections.abc import Iterator
from pathlib import Path

import brne_launch as common
import yaml
from launch.actions import DeclareLaunchArgument

NONE = "none"
TOPIC_LISTS = ("people_topics", "scan_topics", "cloud_topics")


def arguments(scan: str, points: str) -> list[DeclareLaunchArgument]:
    """`scan` and `points` describe the two topics, whose defaults differ by launch file."""
    return [
        common.text("scan_topic", scan),
        common.text("points_topic", points),
        common.flag("detector", "False for a robot that has no people detector.", "true"),
    ]


def chosen(arguments: common.Arguments, *, uses_zed: bool) -> dict[str, str]:
    """Those of `scan` and `points` that the arguments give, each with its absolute name."""
    depth = f"/{arguments['camera_name']}/zed_node/point_cloud/cloud_registered"
    topics = {
        "scan": arguments["scan_topic"],
        "points": arguments["points_topic"] or (depth if uses_zed else ""),
    }
    return {name: arguments.resolve(it) for name, it in topics.items() if it not in ("", NONE)}


def remappings(arguments: common.Arguments, *, uses_zed: bool) -> dict[str, str]:
    """As `chosen`, and an input that is turned off moves to a name that nobody sends on."""
    unused = {it: f"~/no_{it}" for it in ("scan", "points") if arguments[f"{it}_topic"] == NONE}
    return chosen(arguments, uses_zed=uses_zed) | unused


def input_topics(arguments: common.Arguments, *, uses_zed: bool) -> dict[str, str]:
    """Each of the node's inputs, and its absolute name on the robot."""
    ranges = [it for it in ("scan", "points") if arguments[f"{it}_topic"] != NONE]
    others = ["pedestrians", "goal_pose", "plan", "map", "/tf", "/tf_static", *ranges]
    given = common.camera_topics(arguments) | chosen(arguments, uses_zed=uses_zed)
    names = [*given, *others, *added(arguments)]
    return {name: given.get(name, arguments.resolve(name)) for name in names}


def added(arguments: common.Arguments) -> list[str]:
    """The topics in the lists of `params_file`. The node says what is wrong with a bad file."""
    if not arguments["params_file"]:
        return []
    try:
        return list(listed_in(yaml.safe_load(Path(arguments.file("params_file")).read_bytes())))
    except (OSError, RecursionError, yaml.YAMLError):
        return []


def listed_in(section: object) -> Iterator[str]:
    for key, value in section.items() if isinstance(section, dict) else ():
        if str(key).rpartition(".")[2] in TOPIC_LISTS and isinstance(value, list):
            yield from (name for name in value if name and isinstance(name, str))
        yield from listed_in(value)
