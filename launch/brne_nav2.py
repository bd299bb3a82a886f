"""What the two Nav2 launch files share."""

from collections.abc import Iterable, Mapping, Sequence

import brne_camera_mount
import brne_launch as common
from launch.actions import GroupAction, RegisterEventHandler
from launch.event_handlers import OnProcessIO
from launch.events.process import ProcessIO
from launch_ros.actions import Node, SetParameter
from launch_ros.parameter_descriptions import ParameterFile

from launch import Action, Substitution


def require(packages: Iterable[str], launch_file: str) -> None:
    """Checks for those packages, the lifecycle manager and the plugin."""
    for package in (*packages, "nav2_lifecycle_manager"):
        common.require(package, launch_file)
    if not (common.share() / "nav2/plugins.xml").exists():
        raise RuntimeError("brne_nav was built without Nav2; build it again with Nav2 sourced")


def parameters(arguments: common.Arguments, rewrites: Mapping[str, str]) -> Substitution:
    """`params_file` with those changes, moved into the namespace."""
    from nav2_common.launch import RewrittenYaml

    return RewrittenYaml(
        arguments.file("params_file"),
        param_rewrites=rewrites,
        root_key=arguments["namespace"].strip("/"),
        convert_types=True,
    )


def bring_up(
    arguments: common.Arguments,
    manager_name: str,
    servers: Mapping[str, Node],
    manager_files: Sequence[ParameterFile] = (),
) -> list[Action]:
    """Starts `servers`, which are keyed by their node names, and activates them in that order."""
    names = list(servers)
    manager = Node(
        package="nav2_lifecycle_manager",
        executable="lifecycle_manager",
        name=manager_name,
        parameters=[*manager_files, {"autostart": True, "node_names": names}],
        output="screen",
    )

    def check(output: ProcessIO) -> None:
        """A server that refuses its parameters stays up, and only its manager's log tells."""
        if b"Failed to bring up all requested nodes" in output.text:
            what = names[0] if len(names) == 1 else "Nav2"
            raise RuntimeError(f"Failed to bring up {what}; see above")

    namespace = common.push_namespace(arguments["namespace"].strip("/"))
    sim_time = SetParameter("use_sim_time", arguments.is_set("use_sim_time"))
    actions: list[Action] = [
        RegisterEventHandler(OnProcessIO(target_action=manager, on_stdout=check, on_stderr=check)),
        GroupAction([namespace, sim_time, *servers.values(), manager]),
    ]
    if arguments["camera_pose"]:
        actions.append(brne_camera_mount.publisher(arguments, camera_has_odometry=True))
    return actions
