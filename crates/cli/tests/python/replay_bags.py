"""Writes bags for `brne replay` with `rosbags`, which shares no code with it."""

import math
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

EPOCH = 1_700_000_000
TYPES = get_typestore(Stores.ROS2_JAZZY)
for name in ("Pedestrian", "PedestrianArray"):
    text = (Path(__file__).parents[4] / "msg" / f"{name}.msg").read_text()
    TYPES.register(get_types_from_msg(text, f"brne_nav/msg/{name}"))


def new(name, *fields):
    return TYPES.types[name.replace("/", "/msg/")](*fields)


def header(stamp, frame):
    time = new("builtin_interfaces/Time", *divmod(round(stamp * 1e9), 10**9))
    return new("std_msgs/Header", time, frame)


def vector(x=0.0, y=0.0, z=0.0):
    return new("geometry_msgs/Vector3", x, y, z)


def point(x, y):
    return new("geometry_msgs/Point", x, y, 0.0)


def level():
    return new("geometry_msgs/Quaternion", 0.0, 0.0, 0.0, 1.0)


def twist(speed=0.0, side_speed=0.0):
    return new("geometry_msgs/Twist", vector(speed, side_speed), vector())


def odometry(stamp, x):
    pose = new("geometry_msgs/Pose", point(x, 0.0), level())
    return new(
        "nav_msgs/Odometry",
        header(stamp, "odom"),
        "base_link",
        new("geometry_msgs/PoseWithCovariance", pose, np.zeros(36)),
        new("geometry_msgs/TwistWithCovariance", twist(), np.zeros(36)),
    )


def pose_stamped(frame, x, y):
    pose = new("geometry_msgs/Pose", point(x, y), level())
    return new("geometry_msgs/PoseStamped", header(0, frame), pose)


def transform(stamp, parent, child, x):
    offset = new("geometry_msgs/Transform", vector(x), level())
    link = new("geometry_msgs/TransformStamped", header(stamp, parent), child, offset)
    return new("tf2_msgs/TFMessage", [link])


def pedestrians(stamp, people):
    each = [new("brne_nav/Pedestrian", i, point(x, y), vector(), False) for i, x, y in people]
    return new("brne_nav/PedestrianArray", header(stamp, "camera"), each)


def image(side):
    pixels = np.random.default_rng(0).integers(0, 256, 3 * side * side, dtype=np.uint8)
    return new("sensor_msgs/Image", header(0, "camera"), side, side, "rgb8", 0, 3 * side, pixels)


def poses(stamp, places):
    each = [new("geometry_msgs/Pose", point(x, y), level()) for x, y in places]
    return new("geometry_msgs/PoseArray", header(stamp, "odom"), each)


def scan(stamp, discs, frame="camera"):
    """Half a turn of beams among discs of (x, y, radius), which are in the sensor's frame."""
    step = math.pi / 360
    angles = np.arange(-180, 181) * step
    ranges = np.full(len(angles), np.inf)
    for x, y, radius in discs:
        along = x * np.cos(angles) + y * np.sin(angles)
        inside = radius**2 - (x * x + y * y - along**2)
        reach = np.where((inside > 0) & (along > 0), along - np.sqrt(np.abs(inside)), np.inf)
        ranges = np.minimum(ranges, reach)
    layout = (angles[0], angles[-1], step, 0.0, 0.0, 0.05, 12.0)
    values = (ranges.astype(np.float32), np.zeros(0, np.float32))
    return new("sensor_msgs/LaserScan", header(stamp, frame), *layout, *values)


def cloud(stamp, box_x, frame="camera"):
    """What a camera 0.35 m up sees of a floor, and of a face 0.4 m wide and 0.2 m high at `box_x`.

    The camera nods by 4 degrees, which TF does not know.
    """
    left, up = np.meshgrid(np.linspace(1, -1, 224), np.linspace(0.6, -0.6, 128))
    rays = np.stack([np.ones_like(left), left, up], axis=-1)
    pitch = math.radians(4) * math.sin(13 * (stamp % 100))
    ahead = math.cos(pitch) + up * math.sin(pitch)
    rise = up * math.cos(pitch) - math.sin(pitch)
    depth = np.where(rise < -0.03, -0.35 / rise, np.nan)
    to_box = box_x / ahead
    is_on_box = (np.abs(left * to_box) < 0.2) & (np.abs(0.25 + rise * to_box) < 0.1)
    points = (rays * np.where(is_on_box, to_box, depth)[..., None]).astype(np.float32)
    fields = [new("sensor_msgs/PointField", axis, 4 * k, 7, 1) for k, axis in enumerate("xyz")]
    layout = (128, 224, fields, False, 12, 12 * 224)
    data = points.ravel().view(np.uint8)
    return new("sensor_msgs/PointCloud2", header(stamp, frame), *layout, data, False)


def one_standing(_time):
    return [(1, 6.0, 1.5)]


def oncoming(time):
    """A walker every 0.8 s, from 10 m ahead of the robot, who takes 6 s to reach it."""
    newest = math.floor(time / 0.8)
    return [
        (i, SPEED * time + 10 - 1.5 * (time - 0.8 * i), (-1) ** i * (0.8 + i * 0.37 % 1.6))
        for i in range(max(newest - 7, 0), newest + 1)
    ]


SPEED = 0.4
CAMERA_X = 0.3


@dataclass
class Bag:
    """Rows of (seconds into the log, topic, message), written in the order they were added."""

    rows: list = field(default_factory=list)

    def add(self, time, topic, message):
        self.rows.append((time, topic, message))
        return self

    def without(self, topic):
        return Bag([row for row in self.rows if row[1] != topic])

    def drive(self, seconds, stamp=EPOCH, logged=0.0, pace=1.0, crowd=one_standing):
        """A robot that goes along x. Its clock starts at `stamp` and runs at `pace`."""
        for time in np.arange(0, seconds, 0.02):
            self.add(logged + time / pace, "/odom", odometry(stamp + time, SPEED * time))
        for time in np.arange(0, seconds - 0.1, 1 / 15):
            camera = SPEED * time + CAMERA_X
            seen = pedestrians(stamp + time, [(i, x - camera, y) for i, x, y in crowd(time)])
            self.add(logged + (time + 0.08) / pace, "/pedestrians", seen)
        return self

    def sense(self, topic, message, seconds=3.0, delay=0.05):
        """Adds `message(stamp, camera's x)` at every other stamp that the people have."""
        for time in np.arange(0, seconds - 0.1, 1 / 15)[::2]:
            self.add(time + delay, topic, message(EPOCH + time, SPEED * time + CAMERA_X))
        return self

    def write(self, path, storage=StoragePlugin.MCAP, compression=None):
        writer = Writer(path, version=9, storage_plugin=storage)
        if compression:
            writer.set_compression(*compression)
        connections = {}
        with writer:
            for time, topic, message in self.rows:
                kind = message.__msgtype__
                if topic not in connections:
                    connections[topic] = writer.add_connection(topic, kind, typestore=TYPES)
                logged = EPOCH * 10**9 + round(time * 1e9)
                writer.write(connections[topic], logged, TYPES.serialize_cdr(message, kind))
        return path


def walk(seconds=3.0, **drive):
    """A whole recording: the camera's mounting, a goal far ahead, and the drive."""
    bag = Bag().add(0, "/tf_static", transform(0, "base_link", "camera", CAMERA_X))
    return bag.add(0, "/goal_pose", pose_stamped("odom", 500.0, 0.0)).drive(seconds, **drive)
