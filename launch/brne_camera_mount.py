"""The `camera_pose` launch argument, which joins the robot's body to its camera in TF."""

import math

import brne_launch as common
from launch.actions import DeclareLaunchArgument
from launch_ros.actions import Node


def argument() -> DeclareLaunchArgument:
    return common.text(
        "camera_pose",
        "The camera's mount on the body: 'x y z' or 'x y z roll pitch yaw', in metres and "
        "radians. Leave it empty if TF already joins base_link to the camera.",
    )


def publisher(arguments: common.Arguments, *, camera_has_odometry: bool) -> Node:
    """Whichever of the two has the odometry for its parent in TF, the other has to be its child."""
    common.require("tf2_ros", "camera_pose")
    names = ["--x", "--y", "--z", "--qx", "--qy", "--qz", "--qw"]
    pose, camera = read_pose(arguments["camera_pose"]), f"{arguments['camera_name']}_camera_link"
    if camera_has_odometry:
        parent, child, values = camera, "base_link", inverse(*pose)
    else:
        parent, child, values = "base_link", camera, [*pose[:3], *quaternion(*pose[3:])]
    return Node(
        package="tf2_ros",
        executable="static_transform_publisher",
        name="brne_camera_mount",
        output="screen",
        namespace=arguments["namespace"],
        arguments=[
            *(
                word
                for name, value in zip(names, values, strict=True)
                for word in (name, f"{value:.9f}")
            ),
            *("--frame-id", parent, "--child-frame-id", child),
        ],
    )


def read_pose(text: str) -> list[float]:
    try:
        pose = [float(word) for word in text.strip("[] ").replace(", ", " ").split()]
    except ValueError:
        pose = []
    if len(pose) not in (3, 6) or not all(map(math.isfinite, pose)):
        raise RuntimeError(f"camera_pose is '{text}'; it must be 'x y z' or 'x y z roll pitch yaw'")
    return [*pose, 0.0, 0.0, 0.0][:6]


def quaternion(roll: float, pitch: float, yaw: float) -> list[float]:
    """As x, y, z, w."""
    (sr, cr), (sp, cp), (sy, cy) = ((math.sin(a / 2), math.cos(a / 2)) for a in (roll, pitch, yaw))
    return [
        sr * cp * cy - cr * sp * sy,
        cr * sp * cy + sr * cp * sy,
        cr * cp * sy - sr * sp * cy,
        cr * cp * cy + sr * sp * sy,
    ]


def inverse(x: float, y: float, z: float, roll: float, pitch: float, yaw: float) -> list[float]:
    """The inverse of a pose, as a translation and then a quaternion."""
    qx, qy, qz, qw = quaternion(roll, pitch, yaw)
    x, y = turned(x, y, -yaw)
    z, x = turned(z, x, -pitch)
    y, z = turned(y, z, -roll)
    return [-x, -y, -z, -qx, -qy, -qz, qw]


def turned(a: float, b: float, angle: float) -> tuple[float, float]:
    return a * math.cos(angle) - b * math.sin(angle), a * math.sin(angle) + b * math.cos(angle)
