"""A whole Nav2, started by nav2_stack.launch.py, as the external planner of `brne run`.

The simulator has the Go1, its laser, the people and the score. This carries its lines to and from
ROS, and keeps /clock. Nav2's loops run on the wall's time, so the clock never goes faster than
that. It falls behind when this process does, and stands while a command is late.
"""

import cmath
import json
import math
import os
import select
import shlex
import subprocess
import time
from pathlib import Path

import rclpy
import yaml
from brne_nav.msg import Status
from geometry_msgs.msg import Point, Twist
from nav2_launch import ACTIVE, DOMAINS, Launch, keep_ros_on_this_machine, shipped
from nav2_msgs.action import NavigateToPose
from nav2_rig import GO1, LATCHED, header, rotation, transform
from nav_msgs.msg import Odometry
from rclpy.action import ActionClient
from rclpy.executors import SingleThreadedExecutor
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan
from tf2_msgs.msg import TFMessage

# s between the simulator's requests, and the steps of the clock and the odometry in that time.
TICK, STEPS = 0.1, 4
STEPS_PER_COMMAND = 2
# s for which the clock waits for a late command, and after which a Go1's bridge stops by itself.
PATIENCE, COMMAND_TIMEOUT = 1.0, 0.25
# The odometry overstates distances by this factor, and veers by so many radians a metre.
ODOMETRY_SCALE, ODOMETRY_VEER = 1.02, 0.005
# On a busy machine the manager misses its servers' heartbeats, and takes them all down.
NO_BONDS = {
    "**": {"bond_heartbeat_period": 0.0},
    "lifecycle_manager_navigation": {"bond_timeout": 0.0},
}


def merged(params, changes):
    """Dictionaries are merged, unless the new one names another plugin."""
    if not isinstance(params, dict) or not isinstance(changes, dict) or "plugin" in changes:
        return changes
    return params | {key: merged(params.get(key), value) for key, value in changes.items()}


def stack_params(changes):
    """The shipped parameters. `changes` holds each node's by the node's name."""
    params = yaml.safe_load(shipped("nav2_stack.yaml").read_text())
    for node, values in changes.items():
        section = {"ros__parameters": values}
        params = merged(params, {node: {node: section} if node.endswith("costmap") else section})
    return params


def brne_run(episode, options):
    """The command that runs a Go1 with a laser. It may reverse, as the smoother allows."""
    command = [os.environ.get("BRNE", "brne"), "run", episode, "--json", *options]
    command += ["--robot", "go1", "--set", f"robot.footprint={GO1['footprint']}"]
    return [*command, "--sensors", "laser", "--set", "robot.max_reverse_speed=0.3"]


class Simulator:
    """`brne run`, whose requests and replies go through two named pipes."""

    def __init__(self, episode, options):
        requests, replies = (episode.with_name(it) for it in ("requests", "replies"))
        os.mkfifo(requests)
        os.mkfifo(replies)
        relay = f"cat {shlex.quote(str(replies))} & exec cat > {shlex.quote(str(requests))}"
        command = brne_run(episode, ["--external", relay, *options])
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=episode.parent, text=True
        )
        # A pipe that is opened for both ways waits for nobody, so a failed start is noticed.
        self.replies = os.fdopen(os.open(replies, os.O_RDWR), "w")
        self.requests = os.fdopen(os.open(requests, os.O_RDONLY | os.O_NONBLOCK))
        while not select.select([self.requests], [], [], 0.1)[0]:
            assert self.process.poll() is None, self.process.stderr.read()
        os.set_blocking(self.requests.fileno(), True)
        self.request = json.loads(self.requests.readline())

    def step(self, v=0.0, w=0.0, reason=None):
        """Afterwards `request` is the next one, or None if the run has ended."""
        print(json.dumps({"v": v, "w": w, "reason": reason}), file=self.replies, flush=True)
        self.request = json.loads(self.requests.readline() or "null")

    def finish(self):
        """The score. If the run has not ended, the robot stands until it does."""
        while self.request:
            self.step()
        self.replies.close()
        self.requests.close()
        output, errors = self.process.communicate()
        assert self.process.returncode == 0, errors
        return json.loads(output)["score"]


class Stack:
    """The world moves only in `run_until`. `options` go to `brne run`."""

    def __init__(
        self, episode, changes=None, *, options=(), namespace="", scan="/scan", domain=None
    ):
        self.simulator = Simulator(Path(episode), options)
        while "scans" not in self.simulator.request:
            self.simulator.step()
        x, y, self.yaw = self.simulator.request["pose"]
        self.position, self.odometry = complex(x, y), (0j, 0.0)
        self.now = 1.0
        # The times and twists that the controller and the behaviours asked for, and the robot got.
        self.asked, self.commands = [], []
        self.statuses, self.recoveries, self.due = [], 0, time.monotonic()
        keep_ros_on_this_machine()
        domain = domain or next(DOMAINS)
        self.start_robot(namespace, scan, domain)
        params = stack_params(NO_BONDS | (changes or {}))
        params["amcl"]["ros__parameters"]["initial_pose"] = {"x": x, "y": y, "yaw": self.yaw}
        arguments = [f"map:={Path(episode).with_name('map.yaml')}", "use_sim_time:=true"]
        arguments += [f"scan_topic:={scan}", *([f"namespace:={namespace}"] if namespace else [])]
        self.launch = Launch("nav2_stack.launch.py", params, arguments, domain)

    def start_robot(self, namespace, scan, domain):
        self.context = rclpy.Context()
        self.context.init(domain_id=domain)
        node = self.node = rclpy.create_node("robot", namespace=namespace, context=self.context)
        self.clock = node.create_publisher(Clock, "/clock", 1)
        self.tf = node.create_publisher(TFMessage, "/tf", 10)
        self.velocities = node.create_publisher(Odometry, "odom", 1)
        self.scans = node.create_publisher(LaserScan, scan, 1)
        mount = transform(0, "base_link", "laser", 0j, 0)
        mount.transform.translation.z = 0.3
        static = node.create_publisher(TFMessage, "/tf_static", LATCHED)
        static.publish(TFMessage(transforms=[mount]))
        for topic, heard in {"cmd_vel_nav": self.asked, "cmd_vel": self.commands}.items():
            node.create_subscription(
                Twist,
                topic,
                lambda it, heard=heard: heard.append((self.now, it.linear.x, it.angular.z)),
                10,
            )
        node.create_subscription(Status, "FollowPath/status", self.statuses.append, LATCHED)
        self.action = ActionClient(node, NavigateToPose, "navigate_to_pose")
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(node)

    def close(self):
        """Returns the score and the log."""
        log = self.launch.close()
        self.executor.shutdown()
        self.action.destroy()
        self.node.destroy_node()
        self.context.shutdown()
        return self.simulator.finish(), log

    def listen(self, until, condition=lambda: False):
        while not condition() and (left := until - time.monotonic()) > 0:
            self.executor.spin_once(left)

    def wait_for_next(self, heard):
        """Holds the clock, so that a busy machine still gives 20 of those twists a second."""

        def age():
            return round((self.now - heard[-1][0]) * STEPS / TICK) if heard else math.inf

        # If that much patience brings none, the task has ended.
        if age() == STEPS_PER_COMMAND:
            self.listen(time.monotonic() + PATIENCE, lambda: age() == 0)

    def move(self, shift, turn):
        """One step of the clock, in which the robot moves by `shift` on the map and turns."""
        period = TICK / STEPS
        self.listen(self.due)
        self.wait_for_next(self.asked)
        self.wait_for_next(self.commands)
        self.due = max(self.due + period, time.monotonic() + period / 2)
        self.now += period
        own = shift * cmath.rect(1, -self.yaw)
        self.position, self.yaw = self.position + shift, self.yaw + turn
        at, yaw = self.odometry
        at += own * ODOMETRY_SCALE * cmath.rect(1, yaw)
        yaw += turn + ODOMETRY_VEER * abs(own)
        self.odometry = at, yaw
        self.tf.publish(TFMessage(transforms=[transform(self.now, "odom", "base_link", at, yaw)]))
        odometry = Odometry(header=header(self.now, "odom"), child_frame_id="base_link")
        odometry.twist.twist.linear.x = own.real / period
        odometry.twist.twist.angular.z = turn / period
        self.velocities.publish(odometry)
        self.clock.publish(Clock(clock=odometry.header.stamp))

    def play(self, request):
        """Brings the robot to the simulator's newest pose, and sends its scan."""
        x, y, yaw = request["pose"]
        shift, turn = complex(x, y) - self.position, math.remainder(yaw - self.yaw, math.tau)
        for _ in range(STEPS):
            self.move(shift / STEPS, turn / STEPS)
        for it in request.get("scans", []):
            most = it["range_max"]
            scan = LaserScan(header=header(self.now + it["t"] - request["t"], "laser"))
            scan.ranges = [
                math.nan if r is None else r if r < most else math.inf for r in it["ranges"]
            ]
            scan.range_min, scan.range_max = 0.15, most
            scan.angle_min, scan.angle_increment = it["angle_min"], it["angle_increment"]
            scan.angle_max = scan.angle_min + scan.angle_increment * (len(scan.ranges) - 1)
            self.scans.publish(scan)

    def stand_until(self, condition, what, timeout=120):
        """The clock and the sensors run, but the world stands still."""
        deadline = time.monotonic() + timeout
        while not condition():
            assert time.monotonic() < deadline, f"timed out waiting for {what}\n{self.launch.log()}"
            self.play(self.simulator.request)

    def wait_until_active(self):
        self.stand_until(self.launch.has_come_up_or_failed, "Nav2")
        assert ACTIVE in self.launch.log(), self.launch.log()
        self.stand_until(self.action.server_is_ready, "navigate_to_pose")
        self.stand_until(lambda: self.node.count_publishers("cmd_vel"), "cmd_vel")
        filled = self.now + 1
        self.stand_until(lambda: self.now > filled, "the costmaps")

    def send(self, goal, yaw=0.0):
        """Returns the goal's handle."""
        request, before = NavigateToPose.Goal(), self.recoveries
        request.pose.header = header(self.now, "map")
        request.pose.pose.position = Point(x=goal.real, y=goal.imag)
        request.pose.pose.orientation = rotation(yaw)

        def count(message):
            self.recoveries = before + message.feedback.number_of_recoveries

        accepted = self.action.send_goal_async(request, count)
        self.listen(time.monotonic() + 30, accepted.done)
        assert accepted.done() and accepted.result().accepted, self.launch.log()
        return accepted.result()

    def run_until(self, condition, seconds=math.inf):
        """Returns the condition, which is false if the time or the episode ran out."""
        deadline = self.now + seconds
        while not condition() and self.simulator.request and self.now < deadline:
            sent, v, w = self.commands[-1] if self.commands else (0, 0, 0)
            twist = (v, w) if self.now - sent < COMMAND_TIMEOUT else (0, 0)
            self.simulator.step(*twist, self.statuses[-1].detail if self.statuses else None)
            if self.simulator.request:
                self.play(self.simulator.request)
        return condition()
