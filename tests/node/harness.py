"""The built node as a real process, and a robot written with rclpy to talk to it over DDS."""

import contextlib
import fcntl
import math
import os
import signal
import subprocess
import tempfile
import threading
import time
from pathlib import Path
from typing import NamedTuple

import rclpy
from ament_index_python.packages import get_package_prefix
from brne_nav.msg import Pedestrian, PedestrianArray, Status
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Pose, PoseStamped, TransformStamped, Twist
from nav_msgs.msg import Odometry
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from std_msgs.msg import Header
from std_srvs.srv import Trigger
from tf2_msgs.msg import TFMessage

# A test's commands must never reach a real robot, however it was started.
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
if os.environ["ROS_DISTRO"] == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = Path(get_package_prefix("brne_nav")) / "lib/brne_nav"
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
# Seconds. Long, because it only matters when a test fails or the machine is very busy.
PATIENCE = 40.0
DOMAINS = iter(list(range(30, 100)) * 10)


@contextlib.contextmanager
def free_domain():
    """A ROS domain that no other test is using, in this run or another."""
    for number in DOMAINS:
        with Path(tempfile.gettempdir(), f"brne-test-{os.getuid()}-{number}").open("w") as lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                continue
            yield number
            return


def wait_for(condition, what, timeout=PATIENCE):
    """The first true value of `condition`. `what` may be a function, called on failure."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out: {what() if callable(what) else what}"
        time.sleep(0.01)
    return result


def assert_at_best(limit, measure):
    """A busy machine can only lengthen a delay, so the best of a few tries is the node's own."""
    delays = []
    while len(delays) < 5 and min(delays, default=math.inf) > limit:
        delays.append(measure())
    assert min(delays) <= limit, delays


class Process:
    """A child whose output goes to a file."""

    def __init__(self, command, folder, domain):
        self.log_file = folder / f"{time.monotonic_ns()}.log"
        environment = os.environ | {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": str(folder)}
        # A shell's background job ignores SIGINT, and `ros2 launch` would inherit that.
        command = ["env", "--default-signal=INT", *command]
        with self.log_file.open("w") as log:
            self.child = subprocess.Popen(
                command, cwd=folder, env=environment, stdout=log, stderr=log, start_new_session=True
            )

    @property
    def log(self):
        return self.log_file.read_text()

    def wait_for_log(self, text):
        wait_for(lambda: text in self.log, lambda: f"{text!r} in\n{self.log}")

    def end(self):
        if self.child.poll() is None:
            self.child.send_signal(signal.SIGINT)
        try:
            self.child.wait(PATIENCE)
        except subprocess.TimeoutExpired:
            os.killpg(self.child.pid, signal.SIGKILL)
            raise


class Command(NamedTuple):
    received: float
    v: float
    w: float
    side: float

    @property
    def is_zero(self):
        return self.v == 0 and self.w == 0 and self.side == 0


def pose(x, y, yaw=0.0):
    result = Pose()
    result.position.x, result.position.y = float(x), float(y)
    result.orientation.z, result.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return result


def header(seconds, frame):
    return Header(stamp=Time(nanoseconds=round(seconds * 1e9)).to_msg(), frame_id=frame)


def seconds(stamp):
    return stamp.sec + 1e-9 * stamp.nanosec


class Robot:
    """A base that obeys `cmd_vel`, with odometry and a people sensor that a test can break.

    `senders` holds what is published at 20 Hz, each a function of the time.
    """

    def __init__(self, domain, *, namespace="", command_type=Twist, sensor_qos=10):
        self.context = rclpy.Context()
        rclpy.init(args=[], context=self.context, domain_id=domain)
        self.node = rclpy.create_node("robot", namespace=namespace, context=self.context)
        self.sensor_qos = sensor_qos
        self.x = self.y = self.yaw = 0.0
        self.max_reverse_speed = self.max_side_speed = 0.0
        self.people = lambda now: []
        self.commands, self.statuses, self.diagnostics = [], [], {}
        # With a speed, time is simulated and sent on /clock.
        self.clock_speed, self.simulated_time = None, 100.0
        self.senders = {"odometry": self.send_odometry, "people": self.send_pedestrians}
        self.publishers = {}

        self.node.create_subscription(command_type, "cmd_vel", self._take_command, 100)
        self.node.create_subscription(Status, "brne_nav/status", self.statuses.append, 100)
        self.node.create_subscription(DiagnosticArray, "/diagnostics", self._take_diagnostics, 10)
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run)

    def start(self):
        self._thread.start()
        return self

    def close(self):
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()
        self.node.destroy_node()
        rclpy.shutdown(context=self.context)

    def now(self):
        return time.time() if self.clock_speed is None else self.simulated_time

    def publisher(self, message_type, topic, qos=10):
        if topic not in self.publishers:
            self.publishers[topic] = self.node.create_publisher(message_type, topic, qos)
        return self.publishers[topic]

    def sense(self, topic, message):
        self.publisher(type(message), topic, self.sensor_qos).publish(message)

    def send_once(self, topic, message, qos=10):
        publisher = self.publisher(type(message), topic, qos)
        wait_for(publisher.get_subscription_count, f"a subscriber on {topic}")
        publisher.publish(message)

    def send_odometry(self, now, topic="odom", child="base_link", ahead=0.0):
        message = Odometry(header=header(now, "odom"), child_frame_id=child)
        x, y = self.x + ahead * math.cos(self.yaw), self.y + ahead * math.sin(self.yaw)
        message.pose.pose = pose(x, y, self.yaw)
        self.sense(topic, message)

    def send_pedestrians(self, now):
        people = [
            Pedestrian(id=index, position=pose(*at).position)
            for index, at in enumerate(self.people(now))
        ]
        self.sense("pedestrians", PedestrianArray(header=header(now, "odom"), pedestrians=people))

    def send_static_transforms(self, *links, qos=LATCHED):
        transforms = []
        for parent, child, *where in links:
            link, at = (
                TransformStamped(header=header(0, parent), child_frame_id=child),
                pose(*where),
            )
            link.transform.translation.x, link.transform.translation.y = (
                at.position.x,
                at.position.y,
            )
            link.transform.rotation = at.orientation
            transforms.append(link)
        self.send_once("/tf_static", TFMessage(transforms=transforms), qos)

    def go_to(self, x, y, yaw=0.0, frame="odom"):
        self.send_once("goal_pose", PoseStamped(header=header(0, frame), pose=pose(x, y, yaw)))

    def call(self, service_type, name, **fields):
        client = self.node.create_client(service_type, f"brne_nav/{name}")
        assert client.wait_for_service(PATIENCE), name
        reply = client.call_async(service_type.Request(**fields))
        wait_for(reply.done, f"a reply on {name}")
        return reply.result()

    def trigger(self, name):
        assert self.call(Trigger, name).success

    def wait_for_status(self, state, reason=None, detail=""):
        """The first such status from now on."""
        start = len(self.statuses)

        def matches(status):
            return (
                status.state == state
                and reason in (None, status.reason)
                and detail in status.detail
            )

        return wait_for(
            lambda: next(filter(matches, self.statuses[start:]), None),
            lambda: f"{state} {reason} {detail!r}; the last was {self.statuses[-1:]}",
        )

    def wait_for_command(self, condition):
        start = len(self.commands)
        return wait_for(
            lambda: next(filter(condition, self.commands[start:]), None),
            lambda: f"a command; the last were {self.commands[-3:]} and {self.statuses[-1:]}",
        )

    def wait_until_driving(self):
        self.wait_for_command(lambda command: command.v > 0.3)

    def wait_until_silent(self):
        """Until five ticks have passed with no command."""
        while True:
            commands, ticks = len(self.commands), len(self.statuses)
            assert commands < 1000, "the node never fell silent"
            wait_for(lambda ticks=ticks: len(self.statuses) > ticks + 5, "five ticks")
            if len(self.commands) == commands:
                return

    def _take_command(self, message):
        twist = getattr(message, "twist", message)
        self.commands.append(Command(time.time(), twist.linear.x, twist.angular.z, twist.linear.y))

    def _take_diagnostics(self, message):
        for status in message.status:
            values = {pair.key: pair.value for pair in status.values}
            self.diagnostics[status.name.split(": ")[-1]] = values | {"message": status.message}

    def _run(self):
        executor = SingleThreadedExecutor(context=self.context)
        executor.add_node(self.node)
        last = time.monotonic()
        while not self._closing.is_set():
            executor.spin_once(timeout_sec=max(0.0, last + 0.05 - time.monotonic()))
            if (elapsed := time.monotonic() - last) >= 0.05:
                last += elapsed
                self._step(elapsed)
        executor.shutdown()

    def _step(self, elapsed):
        if self.clock_speed is not None:
            elapsed *= self.clock_speed
            self.simulated_time += elapsed
            self.sense("/clock", Clock(clock=header(self.simulated_time, "").stamp))
        if self.commands and time.time() - self.commands[-1].received < 0.25:
            _, v, w, side = self.commands[-1]
            self.x += (v * math.cos(self.yaw) - side * math.sin(self.yaw)) * elapsed
            self.y += (v * math.sin(self.yaw) + side * math.cos(self.yaw)) * elapsed
            self.yaw += w * elapsed
        for send in list(self.senders.values()):
            send(self.now())
