"""Robots with hidden values, simulated in small steps and written to bags with `rosbags`."""

import math
import runpy
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from replay_bags import EPOCH, Bag, header, new, point, twist, vector

SCRIPT = runpy.run_path(str(Path(__file__).parents[4] / "scripts/calibration_drive.py"))
STEP = 0.002
LAG_PLACES = ("before", "within", "after")
# Rows of the time, the speed and the turn rate.
Commands = list[tuple[float, float, float]]


@dataclass
class Robot:
    """Metres, seconds and radians. The defaults are a robot with no flaws, and unlike a Go1."""

    dead_time: float = 0.11
    acceleration: float = 0.6
    turn_acceleration: float = 1.6
    min_speed: float = 0.12
    # The limit on braking, over that on speeding up.
    braking: float = 1.0
    lag: float = 0.0
    # Where the lag is: "before", "within" or "after" the limit.
    lag_place: str = "within"
    # The time constant of a speed loop that overshoots. Calibration has no model of that.
    ringing: float = 0.0
    # Commands in the dead band are ignored "at rest" or "always", or the band is "subtracted".
    band: str = "at rest"
    gain: float = 1.0
    top_speed: float = math.inf
    timeout: float = math.inf
    veer: float = 0.0
    # The seconds during which something holds the robot still.
    held: tuple[float, float] = (0.0, 0.0)

    rate: float = 30.0
    noise: float = 0.0
    # The error that builds up in each second of motion, and the sway of a gait.
    slip: float = 0.0
    sway: float = 0.0
    jumps: int = 0
    lateness: float = 0.005
    clock_offset: float = 0.0
    pace: float = 1.0
    # The pose on the robot of the frame that the odometry tracks, and whether TF has it.
    camera: tuple[float, float, float] = (0.0, 0.0, 0.0)
    has_tf: bool = False
    is_stamped: bool = False
    namespace: str = ""

    def truth(self) -> dict[str, float]:
        return {
            "robot.command_delay": self.dead_time + self.lag + self.ringing,
            "robot.max_acceleration": self.acceleration * min(self.braking, 1),
            "robot.max_turn_acceleration": self.turn_acceleration,
            "robot.min_speed": self.min_speed,
        }


def random_robot(rng: Generator, is_flawed: bool) -> Robot:
    robot = Robot(
        dead_time=rng.uniform(0.02, 0.45),
        acceleration=0.4 * 7.5 ** rng.random(),
        turn_acceleration=6 ** rng.random(),
        min_speed=rng.uniform(0.04, 0.28) if rng.random() < 0.8 else 0.0,
        band=rng.choice(["at rest", "always"]),
        noise=0.001,
        is_stamped=rng.random() < 0.5,
        namespace=rng.choice(["", "/robot1"]),
    )
    if not is_flawed:
        return robot
    flaws = [
        {"lag": rng.uniform(0.04, 0.25), "lag_place": rng.choice(LAG_PLACES)},
        {"gain": rng.uniform(0.75, 1.2), "veer": rng.uniform(-0.1, 0.1)},
        {"braking": rng.uniform(0.6, 2.0)},
        {"rate": rng.choice([5.0, 10.0, 15.0])},
        {"noise": rng.uniform(0.003, 0.015)},
        {"slip": rng.uniform(0.002, 0.01), "sway": rng.uniform(0.0, 0.008)},
        {"jumps": rng.integers(1, 5)},
        {"lateness": rng.uniform(0.03, 0.2)},
        {"clock_offset": rng.choice([-1, 1]) * 2 * 500 ** rng.random()},
        {"camera": (rng.uniform(0.1, 0.4), 0.06, 0.0), "has_tf": rng.random() < 0.5},
    ]
    for flaw in flaws:
        if rng.random() < 0.4:
            vars(robot).update(flaw)
    return robot


def scripted(_rng: Generator) -> Commands:
    times = np.arange(0, SCRIPT["DURATION"], 1 / SCRIPT["RATE"])
    return [(time, *SCRIPT["command_at"](time)) for time in times]


def wishes(rng: Generator, period: float, follow: Callable[[Any, Any], Any]) -> Commands:
    """A minute of changing one's mind. `follow` gives a command from the last and the wish."""
    commands, sent, wish, until = [], np.zeros(2), np.zeros(2), 1.5
    for time in np.arange(0, 60, period):
        if time >= until:
            until = time + rng.uniform(1, 3.5)
            wish = np.array([rng.uniform(0.05, 0.8), rng.uniform(-1.2, 1.2)])
            wish *= rng.random(2) < [0.65, 0.55]
        sent = follow(sent, wish)
        commands.append((time, sent[0], sent[1]))
    return commands


def joystick(rng: Generator) -> Commands:
    """A thumb eases the stick over and trembles, and a spring brings it back."""

    def follow(sent: Any, wish: Any) -> Any:
        return (sent + 0.2 * (wish - sent) + rng.normal(0, 0.005, 2)) * (wish != 0)

    return wishes(rng, 0.05, follow)


def planner(rng: Generator) -> Commands:
    """Ramps at the navigator's default limits, which a quicker base follows with no trouble."""
    most = np.array([0.1, 0.25])
    return wishes(rng, 0.1, lambda sent, wish: sent + np.clip(wish - sent, -most, most))


def keyboard(rng: Generator) -> Commands:
    """One message for each key that is pressed."""
    held = wishes(rng, 0.1, lambda _, wish: np.sign(wish) * [0.5, 1.0])
    return [now for last, now in zip([(0, 1, 1), *held], held, strict=False) if last[1:] != now[1:]]


def speeds(robot: Robot, wanted: Any, limits: tuple[float, float], band: float) -> Any:
    """One axis's speed at each step."""
    reached, eased, ramped, lagged, surge, speed = [], 0.0, 0.0, 0.0, 0.0, 0.0
    share = 1 - math.exp(-STEP / robot.lag) if robot.lag else 1.0
    before, within, after = (share if robot.lag_place == it else 1.0 for it in LAG_PLACES)
    for command in wanted.tolist():
        if robot.band == "subtracted":
            command = math.copysign(max(abs(command) - band, 0.0), command)
        elif abs(command) < band and (robot.band == "always" or abs(lagged) < 1e-3):
            command = 0.0
        target = max(-robot.top_speed, min(robot.gain * command, robot.top_speed))
        eased += before * (target - eased)
        most = STEP * limits[(eased - ramped) * ramped < 0]
        ramped += max(-most, min(most, within * (eased - ramped)))
        lagged += after * (ramped - lagged)
        if robot.ringing:
            # With a damping ratio of a half, it trails a ramp by its time constant.
            surge += STEP * ((lagged - speed) / robot.ringing - surge) / robot.ringing
        speed = speed + STEP * surge if robot.ringing else lagged
        reached.append(speed)
    return np.array(reached)


def path(robot: Robot, commands: Commands, rng: Generator) -> tuple[Any, Any, Any]:
    """The times, and the places (as complex numbers) and headings that the odometry believes in."""
    sent = np.array([(-1e9, 0.0, 0.0), *commands])
    times = np.arange(0, sent[-1, 0] + 1, STEP)
    live = sent[np.searchsorted(sent[:, 0], times - robot.dead_time, side="right") - 1]
    live[times - robot.dead_time - live[:, 0] > robot.timeout] = 0
    is_free = (times < robot.held[0]) | (times >= robot.held[1])
    limits = (robot.acceleration, robot.acceleration * robot.braking)
    speed = is_free * speeds(robot, live[:, 1], limits, robot.min_speed)
    turn_rate = is_free * speeds(robot, live[:, 2], (robot.turn_acceleration,) * 2, 0.0)
    is_moving = np.abs(speed) + np.abs(turn_rate) > 0.02
    slips = rng.normal(0, robot.slip * STEP**0.5, (2, len(times))) * is_moving
    gait = robot.sway * 15 * np.cos(15 * times) * is_moving
    yaw = 1 + np.cumsum((turn_rate + robot.veer * speed + gait) * STEP + slips[0])
    return times, np.cumsum(((speed + gait) * STEP + slips[1]) * np.exp(1j * yaw)), yaw


def heading(yaw: float) -> Any:
    return new("geometry_msgs/Quaternion", 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2))


def odometry(stamp: float, frame: str, place: complex, yaw: float) -> Any:
    """Its twist is zero, as that of older ZED wrappers is."""
    pose = new("geometry_msgs/Pose", point(place.real, place.imag), heading(yaw))
    pose = new("geometry_msgs/PoseWithCovariance", pose, np.zeros(36))
    still = new("geometry_msgs/TwistWithCovariance", twist(), np.zeros(36))
    return new("nav_msgs/Odometry", header(stamp, "odom"), frame, pose, still)


def mounting(child: str, x: float, y: float, yaw: float) -> Any:
    offset = new("geometry_msgs/Transform", vector(x, y), heading(yaw))
    link = new("geometry_msgs/TransformStamped", header(0, "base_link"), child, offset)
    return new("tf2_msgs/TFMessage", [link])


def record(robot: Robot, commands: Commands, rng: Generator) -> Bag:
    bag, clock = Bag(), EPOCH + robot.clock_offset
    if robot.has_tf:
        bag.add(0, "/tf_static", mounting("camera", *robot.camera))
    for time, speed, turn_rate in commands:
        message = new("geometry_msgs/Twist", vector(speed), vector(z=turn_rate))
        if robot.is_stamped:
            message = new("geometry_msgs/TwistStamped", header(clock + time, ""), message)
        bag.add(time / robot.pace + rng.exponential(0.002), f"{robot.namespace}/cmd_vel", message)

    times, places, yaws = path(robot, commands, rng)
    places = places + complex(*robot.camera[:2]) * np.exp(1j * yaws)
    yaws = yaws + robot.camera[2]
    for index in rng.integers(0, len(times), robot.jumps):
        turn = rng.normal(0, 0.1)
        shifted = places[index] + complex(*rng.normal(0, 0.3, 2))
        places[index:] = shifted + (places[index:] - places[index]) * np.exp(1j * turn)
        yaws[index:] += turn
    frame = "camera" if any(robot.camera) else "base_link"
    for index in (np.arange(0, times[-1], 1 / robot.rate) / STEP).astype(int):
        x, y, yaw = rng.normal(0, robot.noise, 3)
        # A speed holds from its step's start, so the sum of the steps is for its end.
        time = times[index] + STEP
        message = odometry(clock + time, frame, places[index] + complex(x, y), yaws[index] + yaw)
        logged = time / robot.pace + robot.lateness * (1 + rng.exponential(0.15))
        bag.add(logged, f"{robot.namespace}/odom", message)
    return bag
