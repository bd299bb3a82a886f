"""A real controller_server, started by nav2.launch.py, with a simulated robot on its topics."""

import cmath
import functools
import math
import os
import random
import struct
import time
from collections import deque
from pathlib import Path

import rclpy
import yaml
from ament_index_python import PackageNotFoundError, get_package_share_directory
from brne_nav.msg import Pedestrian, PedestrianArray, Status
from geometry_msgs.msg import Point, PoseStamped, Quaternion, TransformStamped, Twist, Vector3
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_launch import ACTIVE, DOMAINS, Launch, keep_ros_on_this_machine, shipped
from nav2_msgs.action import FollowPath
from nav2_scenes import CAMERA_AHEAD, RANGE, Body, World
from nav_msgs.msg import Odometry
from nav_msgs.msg import Path as PathMessage
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time
from sensor_msgs.msg import LaserScan, PointCloud2, PointField
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

LATCHED = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
CAMERA = "zed_left_camera_frame"
PEOPLE_TOPIC = "/zed/zed_node/obj_det/objects"
RATE, DETECTION_LATENCY, DETECTION_NOISE, FLOOR = 30, 0.1, 0.03, -0.4
# Settings of the local costmap for a round robot, and for a Go1.
DISC = {"footprint": "[]", "robot_radius": 0.35}
GO1 = {"footprint": "[[0.325, 0.15], [-0.325, 0.15], [-0.325, -0.15], [0.325, -0.15]]"}
NO_STOCK_PARAMS = "nav2_bringup is not installed, and NAV2_STOCK_PARAMS is not set"
# The map frame's pose in odom. Paths are given in it, as a planner's are.
MAP_ORIGIN, MAP_YAW = -3 + 2j, 0.7


def header(stamp, frame):
    return Header(stamp=Time(nanoseconds=int(stamp * 1e9)).to_msg(), frame_id=frame)


def rotation(yaw):
    return Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))


def transform(stamp, parent, child, at, yaw):
    message = TransformStamped(header=header(stamp, parent), child_frame_id=child)
    message.transform.translation = Vector3(x=at.real, y=at.imag)
    message.transform.rotation = rotation(yaw)
    return message


def pedestrians(people):
    listed = [Pedestrian(id=i, position=Point(x=at.real, y=at.imag)) for i, at in people.items()]
    return PedestrianArray(pedestrians=listed)


@functools.cache
def straight_path(goal, yaw, frame):
    """From the origin, with a pose every 5 cm as a planner gives."""
    path = PathMessage(header=header(0, frame))
    count = round(20 * abs(goal)) if cmath.isfinite(goal) else 1
    for index in range(count + 1):
        at = (goal * index / count - MAP_ORIGIN) * cmath.rect(1, -MAP_YAW)
        pose = PoseStamped(header=path.header)
        pose.pose.position = Point(x=at.real, y=at.imag)
        pose.pose.orientation = rotation((yaw if index == count else 0) - MAP_YAW)
        path.poses.append(pose)
    return path


def find_stock_params():
    """nav2_bringup's file, or the copy of it that NAV2_STOCK_PARAMS names, or None."""
    if "NAV2_STOCK_PARAMS" in os.environ:
        return Path(os.environ["NAV2_STOCK_PARAMS"])
    try:
        return Path(get_package_share_directory("nav2_bringup"), "params/nav2_params.yaml")
    except PackageNotFoundError:
        return None


def read_params(path, server, costmap):
    """The file's parameters with those changes, and the body that its local costmap describes."""
    params = yaml.safe_load((path or shipped("nav2_params.yaml")).read_text())
    params["controller_server"]["ros__parameters"].update(server or {})
    local = params["local_costmap"]["local_costmap"]["ros__parameters"]
    local.update(costmap or {})
    corners = yaml.safe_load(local.get("footprint", "[]"))
    return params, Body(complex(*corners[0])) if corners else Body(radius=local["robot_radius"])


class Rig:
    """The world moves only while one of its methods waits.

    `server` and `costmap` replace blocks of the controller_server's and the local costmap's
    parameters in `params`, which is the shipped file unless given. The robot has the costmap's
    shape. With `laser`, it has that in place of the camera, or with `camera` beside it.
    `arguments` are more launch arguments.
    """

    def __init__(
        self,
        scene,
        server=None,
        *,
        namespace="",
        people=pedestrians,
        domain=None,
        laser=False,
        camera=False,
        params=None,
        costmap=None,
        arguments=(),
        static_lens=True,
    ):
        params, body = read_params(params, server, costmap)
        self.world, self.people_message = World(scene, body), people
        self.is_detecting = self.has_odometry = True
        self.has_laser, self.scan_topic = laser, "/scan"
        self.has_camera = camera or not laser
        # Whether clouds hold the floor near the camera, which only the plugin needs.
        self.shows_floor = False
        # Wrappers from 5.1 on send the camera's own links on /tf.
        self.has_static_lens = static_lens
        self.commands, self.statuses, self.detections = [], [], deque()
        self.side_speeds = []
        self.noise, self.ticks, self.last_tick = random.Random(0), 0, time.time()
        keep_ros_on_this_machine()
        domain = domain or next(DOMAINS)
        self.start_robot(namespace, domain)
        arguments = [*arguments, *([f"namespace:={namespace}"] if namespace else [])]
        self.launch = Launch("nav2.launch.py", params, arguments, domain)

    def start_robot(self, namespace, domain):
        self.context = rclpy.Context()
        self.context.init(domain_id=domain)
        node = self.node = rclpy.create_node("robot", namespace=namespace, context=self.context)
        self.tf = node.create_publisher(TFMessage, "/tf", 10)
        self.odometry = node.create_publisher(Odometry, "odom", 1)
        cloud_topic = "/zed/zed_node/point_cloud/cloud_registered"
        self.cloud = node.create_publisher(PointCloud2, cloud_topic, 1)
        self.people = node.create_publisher(type(self.people_message({})), PEOPLE_TOPIC, 1)
        self.scans = {it: node.create_publisher(LaserScan, it, 1) for it in ("/scan", "/scan2")}
        mounts = [
            transform(0, "zed_camera_link", "base_link", -CAMERA_AHEAD + 0j, 0),
            transform(0, "base_link", "laser", 0j, 0),
        ]
        mounts[-1].transform.translation.z = 0.2
        if self.has_static_lens:
            mounts.append(transform(0, "zed_camera_link", CAMERA, 0j, 0))
        node.create_publisher(TFMessage, "/tf_static", LATCHED).publish(
            TFMessage(transforms=mounts)
        )
        node.create_subscription(Twist, "cmd_vel", self.take_command, 10)
        node.create_subscription(Status, "FollowPath/status", self.statuses.append, LATCHED)
        node.create_timer(1 / RATE, self.tick)
        self.action = ActionClient(node, FollowPath, "follow_path")
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(node)

    def close(self):
        """Returns the log."""
        log = self.launch.close()
        self.executor.shutdown()
        self.action.destroy()
        self.node.destroy_node()
        self.context.shutdown()
        return log

    def log(self):
        return self.launch.log()

    def take_command(self, twist):
        now, linear, w = time.time(), twist.linear, twist.angular.z
        self.commands.append((now, linear.x, w))
        self.side_speeds.append(linear.y)
        self.world.commands.append((now, complex(linear.x, linear.y), w))

    def tick(self):
        now, world = time.time(), self.world
        world.step(now, now - self.last_tick)
        self.last_tick, self.ticks = now, self.ticks + 1
        unturn = cmath.rect(1, -MAP_YAW)
        links = [transform(now + 0.5, "map", "odom", -MAP_ORIGIN * unturn, -MAP_YAW)]
        if not self.has_static_lens:
            links.append(transform(now, "zed_camera_link", CAMERA, 0j, 0))
        if self.has_odometry:
            links.append(transform(now, "odom", "zed_camera_link", world.camera(), world.yaw))
            self.publish_velocity(now)
        self.tf.publish(TFMessage(transforms=links))
        if self.has_laser and self.ticks % 3 == 0 and self.scan_topic:
            self.scan(now)
        if self.has_camera and self.ticks % 2 == 0:
            self.sense(now)
        while self.detections and self.detections[0][0] <= now - DETECTION_LATENCY:
            stamp, seen = self.detections.popleft()
            if self.is_detecting:
                message = self.people_message(seen)
                message.header = header(stamp, CAMERA)
                self.people.publish(message)

    def publish_velocity(self, now):
        """MPPI starts its rollouts from this velocity."""
        odometry = Odometry(header=header(now, "odom"), child_frame_id="base_link")
        odometry.twist.twist.linear = Vector3(x=self.world.v.real, y=self.world.v.imag)
        odometry.twist.twist.angular.z = self.world.w
        self.odometry.publish(odometry)

    def scan(self, now):
        ranges = [it + self.noise.gauss(0, 0.01) for it in self.world.scan()]
        scan = LaserScan(header=header(now, "laser"), range_min=0.1, range_max=RANGE, ranges=ranges)
        scan.angle_increment = math.tau / len(ranges)
        scan.angle_max = math.tau - scan.angle_increment
        self.scans[self.scan_topic].publish(scan)

    def sense(self, now):
        ends, seen = self.world.look()
        errors = (complex(*(self.noise.gauss(0, DETECTION_NOISE) for _ in "xy")) for _ in seen)
        self.detections.append((now, {i: seen[i] + e for i, e in zip(seen, errors, strict=True)}))
        points = [struct.pack("3f", at.real, at.imag, 0 if hit else FLOOR) for at, hit in ends]
        if self.shows_floor:
            steps = [0.2 * step for step in range(3, 16)]
            floor = (at / abs(at) * step for at, _ in ends for step in steps if step < abs(at))
            points += [struct.pack("3f", at.real, at.imag, FLOOR) for at in floor]
        fields = [
            PointField(name=name, offset=4 * index, datatype=PointField.FLOAT32, count=1)
            for index, name in enumerate("xyz")
        ]
        cloud = PointCloud2(header=header(now, CAMERA), height=1, width=len(points), fields=fields)
        cloud.point_step, cloud.row_step, cloud.data = 12, 12 * len(points), b"".join(points)
        self.cloud.publish(cloud)

    def run_until(self, condition, seconds):
        deadline = time.monotonic() + seconds
        while not condition() and time.monotonic() < deadline:
            self.executor.spin_once()  # The world's timer bounds the wait.
        return condition()

    def run(self, seconds):
        self.run_until(lambda: False, seconds)

    def wait_for(self, condition, what, timeout=60):
        assert self.run_until(condition, timeout), f"timed out waiting for {what}"

    def result_of(self, future):
        self.wait_for(future.done, "a reply")
        return future.result()

    def call(self, kind, name, **fields):
        client = self.node.create_client(kind, name)
        self.wait_for(client.service_is_ready, name)
        self.run(0.5)  # A reply is lost if the server has not yet discovered the client.
        return self.result_of(client.call_async(kind.Request(**fields)))

    def wait_until_active(self):
        self.run_until(self.launch.has_come_up_or_failed, 60)
        assert ACTIVE in self.log(), self.log()
        state = self.call(GetState, "controller_server/get_state").current_state
        assert state.id == State.PRIMARY_STATE_ACTIVE
        self.wait_for(self.action.server_is_ready, "follow_path")
        self.wait_for(lambda: self.node.count_publishers("cmd_vel"), "cmd_vel")
        self.run(1)  # For the costmap to fill.

    def send(self, goal=None, *, yaw=0.0, frame="map", controller="FollowPath"):
        """Sends the straight path from the origin to `goal`, and returns the goal's handle."""
        goal = self.world.scene.goal if goal is None else goal
        request = FollowPath.Goal(controller_id=controller)
        request.path = straight_path(goal, yaw, frame)
        self.world.is_walking = True
        handle = self.result_of(self.action.send_goal_async(request))
        assert handle.accepted
        return handle

    def follow(self, timeout=60, **options):
        """Sends the path every second, as Nav2's behaviour tree does. None if time runs out."""
        deadline = time.monotonic() + timeout
        while time.monotonic() < deadline:
            outcome = self.send(**options).get_result_async()
            if self.run_until(outcome.done, 1):
                return outcome.result()
        return None
