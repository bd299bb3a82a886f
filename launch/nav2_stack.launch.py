"""Starts a whole Nav2 with the BRNE plugin, ready for NavigateToPose goals."""

import sys
from pathlib import Path

from launch.actions import OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterFile

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_camera_mount
import brne_launch as common
import brne_nav2 as nav2

# Each server's node name, which is also its executable's, and its package.
LOCALISATION = {"map_server": "nav2_map_server", "amcl": "nav2_amcl"}
NAVIGATION = {
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "velocity_smoother": "nav2_velocity_smoother",
    "collision_monitor": "nav2_collision_monitor",
    "bt_navigator": "nav2_bt_navigator",
}


def generate_launch_description() -> LaunchDescription:
    shipped = str(common.share() / "config/nav2_stack.yaml")
    return LaunchDescription(
        [
            common.text("map", "A Nav2 map file. Leave it empty if SLAM gives the map and its TF."),
            common.text("params_file", "Parameters of all the servers.", shipped),
            common.text("namespace", "The namespace of the nodes and their relative topics."),
            common.text("cmd_vel", "The topic that the robot's bridge listens on.", "cmd_vel"),
            common.text("scan_topic", "The laser's scans, in place of the file's /scan.", "/scan"),
            common.text("camera_name", "The ZED wrapper's camera_name, for camera_pose.", "zed"),
            brne_camera_mount.argument(),
            common.flag("use_sim_time", "Take the time from /clock."),
            OpaqueFunction(function=lambda context: start(common.Arguments(context))),
        ]
    )


def start(arguments: common.Arguments) -> list[Action]:
    packages = (LOCALISATION if arguments["map"] else {}) | NAVIGATION
    nav2.require(packages.values(), "nav2_stack.launch.py")
    if not arguments["scan_topic"]:
        raise RuntimeError("scan_topic is empty; it must name the laser's topic")
    params = ParameterFile(nav2.parameters(arguments, {}), allow_substs=True)
    settings = {"map_server": {"yaml_filename": arguments.file("map")}} if arguments["map"] else {}

    def server(name: str) -> Node:
        # Commands go from cmd_vel_nav through the smoother, and only the monitor's reach the robot.
        commands = arguments["cmd_vel"] if name == "collision_monitor" else "cmd_vel_nav"
        return Node(
            package=packages[name],
            executable=name,
            parameters=[params, *filter(None, [settings.get(name)])],
            remappings=[
                ("cmd_vel", commands),
                ("/scan", arguments.resolve(arguments["scan_topic"])),
            ],
            output="screen",
            on_exit=common.end_launch,
        )

    servers = {name: server(name) for name in packages}
    return nav2.bring_up(arguments, "lifecycle_manager_navigation", servers, [params])
