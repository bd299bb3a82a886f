"""Posts on an endless floor, as a laser or a depth camera on a `harness.Robot` sees them."""

import array
import math

import numpy as np
from geometry_msgs.msg import TransformStamped
from harness import header
from sensor_msgs.msg import LaserScan, PointCloud2, PointField
from tf2_msgs.msg import TFMessage

# Metres. Both sensors are above the robot's centre.
HEIGHT, POST_RADIUS, BEAMS = 0.4, 0.2, 360
FIELDS = [
    PointField(name=name, offset=4 * index, datatype=PointField.FLOAT32, count=1)
    for index, name in enumerate(["x", "y", "z", "rgb"])
]
# Quaternions as x, y, z, w.
UPSIDE_DOWN, OPTICAL = (1.0, 0.0, 0.0, 0.0), (-0.5, 0.5, -0.5, 0.5)


class Room:
    """`posts` is a function of the time that gives their centres, so that they may walk."""

    def __init__(self, robot, posts=lambda now: []):
        self.robot, self.posts = robot, posts
        self.least_gap = math.inf

    def add_laser(self, topic="scan"):
        """It hangs upside down, and sees all round."""
        self._add(topic, UPSIDE_DOWN, self.scan)

    def add_camera(self, topic="points", width=112, height=64):
        """It looks ahead over 90 degrees, and its clouds are in an optical frame."""
        self._add(topic, OPTICAL, lambda now: self.cloud(now, width, height))

    def scan(self, now):
        step = math.tau / BEAMS
        ranges = self._ranges(now, -step * np.arange(BEAMS)).tolist()
        return LaserScan(angle_increment=step, range_min=0.1, range_max=12.0, ranges=ranges)

    def cloud(self, now, width, height):
        right, down = np.linspace(-1, 1, width), np.linspace(-0.6, 0.6, height)[:, None]
        to_post = self._ranges(now, -np.arctan(right)) / np.hypot(1, right)
        depth = np.minimum(to_post, HEIGHT / np.maximum(down, 1e-9))
        depth[depth > 10] = np.nan
        points = np.stack([right * depth, down * depth, depth, depth], axis=-1).astype(np.float32)
        cloud = PointCloud2(width=width, height=height, fields=FIELDS, point_step=16)
        cloud.row_step, cloud.data = 16 * width, array.array("B", points.tobytes())
        return cloud

    def _add(self, topic, rotation, measure):
        frame = topic.strip("/").replace("/", "_")
        link = TransformStamped(child_frame_id=frame)
        link.transform.translation.z = HEIGHT
        turn = link.transform.rotation
        turn.x, turn.y, turn.z, turn.w = rotation

        def send(now):
            link.header, message = header(now, "base_link"), measure(now)
            message.header = header(now, f"/{frame}")
            self.robot.sense("/tf", TFMessage(transforms=[link]))
            self.robot.sense(topic, message)

        self.robot.senders[topic] = send

    def _ranges(self, now, angles):
        """Along each of `angles`, to the left of the robot's heading."""
        robot, ranges = self.robot, np.full(len(angles), np.inf)
        for x, y in self.posts(now):
            offset = complex(x - robot.x, y - robot.y)
            self.least_gap = min(self.least_gap, abs(offset) - POST_RADIUS)
            seen = offset * np.exp(-1j * (angles + robot.yaw))
            hits = (seen.real > 0) & (abs(seen.imag) < POST_RADIUS)
            near_side = seen.real[hits] - np.sqrt(POST_RADIUS**2 - seen.imag[hits] ** 2)
            ranges[hits] = np.minimum(ranges[hits], near_side)
        return ranges
