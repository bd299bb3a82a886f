"""Starts Nav2's controller server with the BRNE plugin, ready for FollowPath goals."""

import sys
from pathlib import Path

import yaml
from launch.actions import OpaqueFunction
from launch_ros.actions import Node

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_camera_mount
import brne_launch as common
import brne_nav2 as nav2
import brne_sensors as sensors

ZED_CLOUD = "/zed/zed_node/point_cloud/cloud_registered"
MARKING_SOURCE = "local_costmap.local_costmap.ros__parameters.obstacle_layer.obstacles"


def generate_launch_description() -> LaunchDescription:
    shipped = str(common.share() / "config/nav2_params.yaml")
    return LaunchDescription(
        [
            common.text("params_file", "Parameters of the server and its costmap.", shipped),
            common.text("namespace", "The namespace of the nodes and their relative topics."),
            common.text("cmd_vel", "The topic that the robot's bridge listens on.", "cmd_vel"),
            common.text("camera_name", "The ZED wrapper's camera_name, for camera_pose.", "zed"),
            brne_camera_mount.argument(),
            *sensors.arguments(
                scan="A laser's scans, for the plugin FollowPath.",
                points="A depth camera's clouds, for the plugin FollowPath; 'none' if none come.",
            ),
            common.flag("use_sim_time", "Take the time from /clock."),
            OpaqueFunction(function=lambda context: start(common.Arguments(context))),
        ]
    )


def plugin_settings(arguments: common.Arguments) -> dict[str, object]:
    """What the arguments set over the parameter file."""
    keys = {"scan": "FollowPath.ros.scan_topics", "points": "FollowPath.ros.cloud_topics"}
    topics = sensors.chosen(arguments, uses_zed=False)
    settings: dict[str, object] = {keys[name]: [topic] for name, topic in topics.items()}
    if not arguments.is_set("detector"):
        settings["FollowPath.people.required"] = False
    return settings


def costmap_rewrites(arguments: common.Arguments) -> dict[str, str]:
    """The shipped costmap waits for the ZED's clouds, unless the arguments say there are none."""
    points = arguments["points_topic"]
    if arguments.resolve(points) == ZED_CLOUD or (not points and arguments.is_set("detector")):
        return {}
    try:
        source = yaml.safe_load(Path(arguments.file("params_file")).read_bytes())
        for key in MARKING_SOURCE.split("."):
            source = source[key]
        is_waiting = source["topic"] == ZED_CLOUD and "expected_update_rate" in source
    except (KeyError, TypeError, yaml.YAMLError):
        return {}
    return {f"{MARKING_SOURCE}.expected_update_rate": "0.0"} if is_waiting else {}


def start(arguments: common.Arguments) -> list[Action]:
    nav2.require(["nav2_controller"], "nav2.launch.py")
    params = nav2.parameters(arguments, costmap_rewrites(arguments))
    server = Node(
        package="nav2_controller",
        executable="controller_server",
        parameters=[params, *filter(None, [plugin_settings(arguments)])],
        remappings=[("cmd_vel", arguments["cmd_vel"])],
        output="screen",
        on_exit=common.end_launch,
    )
    return nav2.bring_up(arguments, "lifecycle_manager_controller", {"controller_server": server})
