"""What the package's launch files share."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from ament_index_python.packages import PackageNotFoundError, get_package_share_directory
from launch.actions import DeclareLaunchArgument, OpaqueFunction, Shutdown
from launch.events.process import ProcessExited
from launch_ros import actions as ros_actions
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription


class Arguments:
    """The values of the launch arguments."""

    def __init__(self, context: LaunchContext) -> None:
        self._values: dict[str, str] = context.launch_configurations

    def __getitem__(self, name: str) -> str:
        return self._values[name]

    def is_set(self, flag: str) -> bool:
        return self[flag].lower() == "true"

    def file(self, name: str) -> str:
        """The argument as the absolute path of something that exists."""
        path = Path(self[name]).expanduser().absolute()
        if not path.exists():
            raise RuntimeError(f"{name} is '{path}', which does not exist")
        return str(path)

    def resolve(self, topic: str) -> str:
        """The topic's absolute name, given the `namespace` argument."""
        namespace = self["namespace"].strip("/")
        return topic if topic.startswith("/") else "/" + f"{namespace}/{topic}".lstrip("/")


def text(name: str, description: str, default: str | None = "") -> DeclareLaunchArgument:
    return DeclareLaunchArgument(name, default_value=default, description=description)


def flag(name: str, description: str, default: str = "false") -> DeclareLaunchArgument:
    choices = ["true", "false", "True", "False"]
    return DeclareLaunchArgument(
        name, default_value=default, description=description, choices=choices
    )


def describe(
    start: Callable[[Arguments], list[Action]], *arguments: DeclareLaunchArgument
) -> LaunchDescription:
    """`start` checks everything before anything runs, so a mistake leaves no half-started robot."""
    return LaunchDescription(
        [
            text("params_file", "A ROS 2 parameter file for the node; if empty, a Go1's."),
            flag("rviz", "Open RViz."),
            *arguments,
            OpaqueFunction(function=lambda context: start(Arguments(context))),
        ]
    )


def end_launch(event: ProcessExited, context: LaunchContext) -> list[Action]:
    """The `on_exit` of a process that the rest is no use without. Its failure is the launch's."""
    if context.is_shutdown:
        return []
    if event.returncode != 0:
        # Only an exception makes `ros2 launch` exit with an error.
        raise RuntimeError(f"{event.process_name} failed with code {event.returncode}; see above")
    return [Shutdown(reason=f"{event.process_name} has ended")]


def push_namespace(namespace: str) -> Action:
    # Humble has only the second spelling, and later distributions go by the first.
    push = getattr(ros_actions, "PushROSNamespace", None) or ros_actions.PushRosNamespace
    return push(namespace)


def share() -> Path:
    return Path(get_package_share_directory("brne_nav"))


def require(package: str, purpose: str) -> Path:
    """The share folder of a package that `purpose` needs."""
    try:
        return Path(get_package_share_directory(package))
    except PackageNotFoundError:
        raise RuntimeError(
            f"{purpose} needs the ROS package {package}, which is not installed or not sourced"
        ) from None


def camera_arguments() -> list[DeclareLaunchArgument]:
    return [
        text("camera_name", "The ZED wrapper's camera_name.", "zed"),
        text("objects_topic", "ZED people; if empty, /CAMERA_NAME/zed_node/obj_det/objects."),
        text("odom_topic", "Odometry; if empty, /CAMERA_NAME/zed_node/odom."),
    ]


def camera_topics(arguments: Arguments) -> dict[str, str]:
    camera = f"/{arguments['camera_name']}/zed_node"
    return {
        "objects": arguments.resolve(arguments["objects_topic"] or f"{camera}/obj_det/objects"),
        "odom": arguments.resolve(arguments["odom_topic"] or f"{camera}/odom"),
    }


def is_zed_odometry(arguments: Arguments) -> bool:
    """Whether the odometry is that of a ZED wrapper, by any camera's name."""
    return camera_topics(arguments)["odom"].endswith("/zed_node/odom")


def navigator(
    arguments: Arguments,
    namespace: str,
    *,
    remappings: Mapping[str, str],
    settings: Mapping[str, str],
    defaults: Sequence[Path] = (),
    own: Sequence[str] = (),
) -> list[Action]:
    """The node, and RViz if asked. `params_file` wins over `defaults`, `settings` over both.

    With no file of either kind, the robot is a Go1 with its footprint.
    """
    given = [arguments.file("params_file")] if arguments["params_file"] else []
    files = [*defaults, *given] or [share() / "config/go1.yaml"]
    assignments = [word for key, value in settings.items() for word in ("-p", f"{key}:={value}")]
    nodes = [
        Node(
            package="brne_nav",
            executable="brne_node",
            namespace=namespace,
            arguments=list(own),
            ros_arguments=[
                *(w for file in files for w in ("--params-file", str(file))),
                *assignments,
            ],
            remappings=list(remappings.items()),
            output="screen",
            on_exit=end_launch,
        )
    ]
    if arguments.is_set("rviz"):
        require("rviz2", "rviz:=true")
        rviz = Node(
            package="rviz2",
            executable="rviz2",
            namespace=namespace,
            arguments=["-d", str(share() / "config/brne_nav.rviz")],
            parameters=[{"use_sim_time": "use_sim_time" in settings}],
            remappings=list(remappings.items()),
        )
        nodes.append(rviz)
    return nodes
