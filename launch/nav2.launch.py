"""Starts Nav2's controller server with the BRNE plugin, ready for FollowPath goals."""

import sys
from pathlib import Path

from launch.actions import GroupAction, OpaqueFunction
from launch_ros.actions import Node, PushRosNamespace, SetParameter

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_camera_mount
import brne_launch as common
import brne_sensors as sensors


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
                points="A depth camera's clouds, for the plugin FollowPath.",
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


def start(arguments: common.Arguments) -> list[Action]:
    for package in ("nav2_controller", "nav2_lifecycle_manager"):
        common.require(package, "nav2.launch.py")
    if not (common.share() / "nav2/plugins.xml").exists():
        raise RuntimeError("brne_nav was built without Nav2; build it again with Nav2 sourced")
    from nav2_common.launch import RewrittenYaml

    namespace = arguments["namespace"].strip("/")
    params = RewrittenYaml(arguments.file("params_file"), param_rewrites={}, root_key=namespace)
    server = Node(
        package="nav2_controller",
        executable="controller_server",
        parameters=[params, *filter(None, [plugin_settings(arguments)])],
        remappings=[("cmd_vel", arguments["cmd_vel"])],
        output="screen",
    )
    manager = Node(
        package="nav2_lifecycle_manager",
        executable="lifecycle_manager",
        name="lifecycle_manager_controller",
        parameters=[{"autostart": True, "node_names": ["controller_server"]}],
        output="screen",
    )
    sim_time = SetParameter("use_sim_time", arguments.is_set("use_sim_time"))
    actions: list[Action] = [GroupAction([PushRosNamespace(namespace), sim_time, server, manager])]
    if arguments["camera_pose"]:
        actions.append(brne_camera_mount.hang_body_below_camera(arguments))
    return actions
