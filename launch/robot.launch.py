"""Drives a robot that carries a ZED, a laser or both. docs/robot.md goes through the arguments."""

import os
import shlex
import sys
from pathlib import Path

from launch.actions import ExecuteProcess, GroupAction, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_camera_mount as camera_mount
import brne_launch as common
import brne_sensors as sensors
import brne_zed as zed

# Seconds that the preflight check waits for the robot. The ZED wrapper first loads its models.
WAIT, WAIT_FOR_ZED = 10, 60


def generate_launch_description() -> LaunchDescription:
    return common.describe(
        start,
        common.text("namespace", "The namespace of the node and its topics."),
        *common.camera_arguments(),
        *sensors.arguments(
            scan="A laser's scans, which the robot then requires.",
            points="A depth camera's clouds, likewise; with zed:=true, the ZED's unless 'none'.",
        ),
        camera_mount.argument(),
        common.text("cmd_vel", "The topic on which the base takes its commands.", "cmd_vel"),
        common.text("map", "A Nav2 map file, in the frame 'map'."),
        common.flag("use_sim_time", "Take the time from /clock."),
        common.flag("zed", "Start the ZED wrapper, with people detection on, and use its depth."),
        common.text("camera_model", "The ZED wrapper's camera_model.", "zed2i"),
        common.text("zed_params_file", "Your own settings of the ZED wrapper, which win."),
        common.flag("bridge", "Start unitree_nav's bridge to the Go1."),
        common.text("record", "A new folder in which to record what `brne replay` needs."),
        common.flag("preflight", "Check the wiring, print a report and end. Nothing moves."),
    )


def start(arguments: common.Arguments) -> list[Action]:
    actions: list[Action] = []
    settings = {"use_sim_time": "true"} if arguments.is_set("use_sim_time") else {}
    uses_zed = arguments.is_set("zed")
    if required := sensors.chosen(arguments, uses_zed=uses_zed):
        settings["obstacles.required"] = "true"
        settings["ros.required_topics"] = f"[{','.join(required)}]"
    if not arguments.is_set("detector"):
        settings["people.required"] = "false"
    if arguments["camera_pose"]:
        is_cameras = (
            zed.gives_odometry(arguments) if uses_zed else common.is_zed_odometry(arguments)
        )
        actions.append(camera_mount.publisher(arguments, camera_has_odometry=is_cameras))
        settings["ros.base_frame"] = "base_link"
    if uses_zed:
        actions.append(zed_wrapper(arguments))
    if arguments.is_set("bridge"):
        actions.append(bridge(arguments))
    # A bag needs a new folder, so the check leaves it for the walk.
    if arguments["record"] and not arguments.is_set("preflight"):
        actions.append(recorder(arguments))
    own = ["--map", arguments.file("map")] if arguments["map"] else []
    if arguments.is_set("preflight"):
        own += ["--preflight", str(WAIT_FOR_ZED if uses_zed else WAIT)]
        # Otherwise the list of every parameter would bury the report.
        own += ["--ros-args", "--log-level", "warn"]
    return actions + common.navigator(
        arguments,
        arguments["namespace"],
        remappings=common.camera_topics(arguments)
        | sensors.remappings(arguments, uses_zed=uses_zed)
        | {"cmd_vel": arguments["cmd_vel"]},
        settings=settings,
        own=own,
    )


def zed_wrapper(arguments: common.Arguments) -> Action:
    path = common.require("zed_wrapper", "zed:=true") / "launch/zed_camera.launch.py"
    return include(path, zed.wrapper_arguments(arguments))


def bridge(arguments: common.Arguments) -> Action:
    path = common.require("unitree_nav", "bridge:=true") / "launch/control.launch.py"
    # `launch` puts this before the command of each process that the file starts.
    linger = shlex.join([sys.executable, str(Path(__file__).with_name("brne_linger.py"))])
    return include(path, {"use_rviz": "false", "launch-prefix": linger}, arguments["namespace"])


def include(path: Path, arguments: dict[str, str], namespace: str = "") -> Action:
    source = PythonLaunchDescriptionSource(str(path))
    actions = [common.push_namespace(namespace)] if namespace else []
    actions.append(IncludeLaunchDescription(source, launch_arguments=arguments.items()))
    # Otherwise the file would take our arguments, such as `namespace`, for its own of that name.
    return GroupAction(actions, forwarding=False)


def recorder(arguments: common.Arguments) -> Action:
    common.require("ros2bag", "record")
    folder = Path(arguments["record"]).expanduser().absolute()
    if folder.exists():
        raise RuntimeError(f"record is '{folder}', which exists; a bag needs a new folder")
    results = [arguments["cmd_vel"], "brne_nav/status", "/diagnostics"]
    inputs = sensors.input_topics(arguments, uses_zed=arguments.is_set("zed"))
    topics = [*dict.fromkeys(inputs.values()), *map(arguments.resolve, results)]
    command = ["ros2", "bag", "record", "--output", str(folder)]
    if arguments.is_set("use_sim_time"):
        command.append("--use-sim-time")
    # Humble and early releases of Jazzy lack this flag, and Lyrical takes no topic without it.
    if os.environ.get("ROS_DISTRO") not in ("humble", "iron", "jazzy"):
        command.append("--topics")
    return ExecuteProcess(cmd=[*command, *topics], output="screen")
