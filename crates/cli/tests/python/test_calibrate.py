"""`brne calibrate` on robots with hidden values, in bags that another library wrote."""

import math
import re
from collections.abc import Callable
from pathlib import Path

import hidden_robots as robots
import hidden_sensors as sensors
import numpy as np
import pytest
import replay_bags as bags
from calibration import Calibration, brne, numbers
from hidden_robots import Robot
from replay_bags import Bag
from rosbags.rosbag2 import StoragePlugin

SHARED = Path(__file__).parents[5] / "shared/data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs ../shared/data")
# None of the defaults is this near to the values of `Robot()` or `Detector()`.
TOLERANCES = {
    "robot.command_delay": 0.04,
    "robot.max_acceleration": 0.08,
    "robot.max_turn_acceleration": 0.2,
    "robot.min_speed": 0.03,
    "sensor.field_of_view": 0.1,
    "sensor.min_range": 0.15,
    "sensor.range": 0.3,
    "sensor.noise": 0.015,
    "sensor.noise_per_metre": 0.005,
}
DELAY, ACCELERATION, TURN_ACCELERATION, MIN_SPEED = list(TOLERANCES)[:4]


def rng() -> np.random.Generator:
    return np.random.default_rng(0)


def drive(robot: Robot, commands: robots.Commands | None = None) -> Bag:
    return robots.record(robot, commands or robots.scripted(rng()), rng())


def calibrate(bag: Bag | Path, folder: Path, *arguments: str) -> Calibration:
    """Whatever is printed must load, with the values that it shows."""
    found = Calibration(bag.write(folder / "bag") if isinstance(bag, Bag) else bag, *arguments)
    (folder / "measured.yaml").write_text(found.text)
    loaded = brne("params", "--params", folder / "measured.yaml")
    assert loaded.returncode == 0, loaded.stderr
    assert {key: numbers(loaded.stdout)[key][0] for key in found.values} == found.values
    return found


def assert_measured(found: Calibration, truth: dict[str, float], *keys: str) -> None:
    for key in keys or truth:
        assert found.values.get(key) == pytest.approx(truth[key], abs=TOLERANCES[key]), found.text
        assert found.holds(key, truth[key]), found.text


def figure(found: Calibration, before: str) -> float:
    """The number that follows these words in the comments."""
    match = re.search(re.escape(before) + r" (-?\d+\.?\d*)", found.prose)
    assert match, found.text
    return float(match[1])


FLAWS = {
    "none": {},
    "stamped, in a namespace": {"is_stamped": True, "namespace": "/robot1"},
    "noise": {"noise": 0.01},
    "gait and slip": {"sway": 0.008, "slip": 0.003},
    "sparse": {"rate": 4.0, "noise": 0.002},
    "late": {"lateness": 0.25},
    "jumps": {"jumps": 5, "noise": 0.002},
    "clock behind": {"clock_offset": -0.6},
    "clock ahead": {"clock_offset": 0.2},
    "late on another clock": {"clock_offset": 50.0, "lateness": 0.2, "is_stamped": True},
    "slow simulation": {"clock_offset": -1.6e9, "pace": 0.6},
    "camera": {"camera": (0.3, 0.15, 0.0)},
    "camera that looks back": {"camera": (-0.3, 0.1, 3.0), "has_tf": True},
    "lag before the limit": {"lag": 0.2, "lag_place": "before"},
    "lag within the limit": {"lag": 0.2},
    "lag after the limit": {"lag": 0.2, "lag_place": "after"},
    "lag and a high limit": {"lag": 0.19, "acceleration": 1.5, "band": "always", "noise": 0.001},
    "weak brakes": {"braking": 0.6},
    "strong brakes": {"braking": 3.0},
    "band at any speed": {"band": "always"},
    "friction": {"band": "subtracted"},
    "top speed": {"top_speed": 0.4},
    "held": {"held": (20.5, 23.0)},
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_scripted_drive_gives_the_hidden_values(flaw: str, tmp_path: Path) -> None:
    robot = Robot(**FLAWS[flaw])
    assert_measured(calibrate(drive(robot), tmp_path), robot.truth())


@pytest.mark.parametrize("driver", [robots.joystick, robots.planner, robots.keyboard])
def test_ordinary_driving_gives_the_delay_and_the_limits(driver: Callable, tmp_path: Path) -> None:
    robot = Robot(noise=0.003)
    bag = drive(robot, driver(rng())).write(tmp_path / "bag", StoragePlugin.SQLITE3)
    assert_measured(calibrate(bag, tmp_path), robot.truth(), DELAY, ACCELERATION, TURN_ACCELERATION)


def test_what_has_no_parameter_is_in_the_comments(tmp_path: Path) -> None:
    robot = Robot(gain=1.15, veer=0.08, noise=0.004, jumps=2, lateness=0.08, camera=(0.3, 0, 0))
    found = calibrate(drive(robot), tmp_path)
    assert_measured(found, robot.truth())
    assert figure(found, "It drives at") == pytest.approx(1.15, abs=0.02)
    assert figure(found, "veers to the left by") == pytest.approx(0.08, abs=0.015)
    assert figure(found, "poses are of a point") == pytest.approx(0.3, abs=0.02)
    assert figure(found, "Noise at rest: about") == pytest.approx(0.004, rel=0.2)
    assert figure(found, "stamp to recorder:") == pytest.approx(0.09, abs=0.01)
    assert figure(found, "Jumps:") == 2
    assert "outruns its commands" in found.prose
    assert "stamped_cmd_vel" not in found.text


def test_a_base_that_stops_by_itself_is_not_taken_for_a_slow_one(tmp_path: Path) -> None:
    robot = Robot(timeout=0.5, is_stamped=True)
    commands = [it for it in robots.scripted(rng()) if it[0] < 3 or it[1:] != (0, 0)]
    found = calibrate(drive(robot, commands), tmp_path)
    assert_measured(found, robot.truth())
    assert figure(found, "stops by itself about") == 0.5
    assert "stamped_cmd_vel: true" in found.text


def test_a_limit_that_the_commands_never_reach_is_left_out(tmp_path: Path) -> None:
    robot = Robot(acceleration=4.0, turn_acceleration=9.0, min_speed=0.0, noise=0.001)
    found = calibrate(drive(robot, robots.planner(rng())), tmp_path)
    assert_measured(found, robot.truth(), DELAY)
    assert not {ACCELERATION, TURN_ACCELERATION} & set(found.values)
    assert 0.9 <= figure(found, "It is at least") <= 4.0


def test_a_least_speed_is_left_out_with_no_slow_commands(tmp_path: Path) -> None:
    found = calibrate(drive(Robot(), robots.keyboard(rng())), tmp_path)
    assert MIN_SPEED not in found.values
    assert "from 0.00 to 0.50 m/s" in found.prose


def test_a_least_speed_above_the_top_speed_is_left_out(tmp_path: Path) -> None:
    commands = [(time, 2 * speed, turn) for time, speed, turn in robots.scripted(rng())]
    found = calibrate(drive(Robot(min_speed=0.55), commands), tmp_path)
    assert MIN_SPEED not in found.values
    assert "would not load" in found.prose


def test_a_delay_is_left_out_if_the_clock_may_be_behind(tmp_path: Path) -> None:
    robot = Robot(dead_time=0.6, clock_offset=-0.45)
    found = calibrate(drive(robot), tmp_path)
    assert DELAY not in found.values
    assert "Synchronise the clocks" in found.prose
    assert_measured(found, robot.truth(), ACCELERATION)


def test_an_acceleration_is_left_out_if_the_odometry_faces_aside(tmp_path: Path) -> None:
    found = calibrate(drive(Robot(camera=(0.2, 0.0, 0.7))), tmp_path)
    assert ACCELERATION not in found.values
    assert figure(found, "the odometry faces") == pytest.approx(0.7, abs=0.02)


def with_other_commands() -> Bag:
    other = drive(Robot(), robots.joystick(rng())).without("/odom")
    return Bag(drive(Robot()).without("/cmd_vel").rows + other.rows)


@pytest.mark.parametrize(
    ("bag", "cause"),
    [
        (lambda: drive(Robot()).without("/cmd_vel"), "has no commands"),
        (lambda: drive(Robot(gain=0.0)), "does not drive as"),
        (lambda: drive(Robot(gain=0.0, noise=0.01)), "does not drive as"),
        (lambda: drive(Robot(gain=-1.0)), "does not drive as"),
        (lambda: drive(Robot(held=(12.0, 50.0))), "does not drive as"),
        (with_other_commands, "does not drive as"),
        (lambda: drive(Robot(), [(t / 10, 0.0, 0.0) for t in range(99)]), "hardly told to drive"),
        (lambda: Bag(drive(Robot()).rows[:1300:50]), "too little odometry"),
    ],
)
def test_a_bag_that_shows_nothing_gives_no_value_and_the_cause(
    bag: Callable[[], Bag], cause: str, tmp_path: Path
) -> None:
    found = calibrate(bag(), tmp_path)
    assert found.values == {}
    assert cause in found.prose


def test_a_recording_that_starts_under_way_is_measured(tmp_path: Path) -> None:
    found = calibrate(drive(Robot()), tmp_path, "--start", "12", "--end", "58")
    assert_measured(found, Robot().truth())
    assert "left out" not in found.prose


def test_of_a_long_recording_the_busiest_part_is_used(tmp_path: Path) -> None:
    commands = [(0.0, 0.0, 0.0)] + [(t + 400, v, w) for t, v, w in robots.scripted(rng())]
    found = calibrate(drive(Robot(rate=5.0), commands), tmp_path)
    assert_measured(found, Robot().truth())
    assert "Only the busiest part" in found.prose


def test_the_commands_are_those_of_the_odometrys_robot(tmp_path: Path) -> None:
    other = Robot(namespace="/b", acceleration=1.5, rate=10.0)
    bag = drive(Robot(namespace="/a"), robots.keyboard(rng()))
    bag = Bag(bag.rows + drive(other).rows).write(tmp_path / "bag")
    assert_measured(calibrate(bag, tmp_path), Robot().truth(), ACCELERATION)
    assert_measured(calibrate(bag, tmp_path, "--odom-topic", "/b/odom"), other.truth())


def test_bad_messages_and_names_spoil_nothing(tmp_path: Path) -> None:
    space = "/a\nrobot: 1\x07\u2028#"
    bag = drive(Robot(namespace=space))
    for time, value in enumerate([math.nan, math.inf, 1e300]):
        bag.add(time + 11.51, f"{space}/cmd_vel", bags.twist(value))
        bag.add(time + 21.51, f"{space}/odom", bags.odometry(bags.EPOCH + time + 21.5, value))
    bag.add(40, f"{space}/odom", bags.odometry(2e9, 0.0))
    found = calibrate(bag, tmp_path)
    assert_measured(found, Robot().truth())
    assert "Messages of no use: 3" in found.prose


def test_a_bag_with_nothing_to_measure_is_refused(tmp_path: Path) -> None:
    done = brne("calibrate", drive(Robot()).without("/odom").write(tmp_path / "bag"))
    assert (done.returncode, done.stdout) == (1, "")
    assert all(word in done.stderr for word in (str(tmp_path), "no odometry", "/cmd_vel"))


@pytest.mark.parametrize("flaw", [{}, {"has_ids": False}, {"apex": -0.3, "noise_per_metre": 0.005}])
def test_a_crowd_shows_the_detectors_view_and_noise(flaw: dict, tmp_path: Path) -> None:
    detector = sensors.Detector(**flaw)
    found = calibrate(sensors.watch(detector, rng()), tmp_path)
    assert_measured(found, detector.truth())
    assert "at 15.0 Hz" in found.prose
    assert "recorder: 0.120 s" in found.prose


def test_one_person_can_show_the_view_and_the_noise(tmp_path: Path) -> None:
    detector = sensors.Detector()
    found = calibrate(sensors.watch_one(detector, rng()), tmp_path)
    assert "sensor.range" not in found.values
    assert_measured(found, detector.truth(), *set(detector.truth()) - {"sensor.range"})


def test_where_people_happen_to_keep_to_is_not_the_view(tmp_path: Path) -> None:
    def mill_about(time: float) -> list[tuple[int, float, float]]:
        """Eight people keep within 2 m of a place 4 m ahead, and are each lost now and then."""
        phases = [(k, 0.5 * time + 2.1 * k) for k in range(8) if (time + k) % 7 > 1]
        x = bags.SPEED * time + 4
        return [(k, x + 2 * math.sin(it), 2 * math.sin(1.3 * it + k)) for k, it in phases]

    found = calibrate(bags.walk(60, crowd=mill_about), tmp_path)
    assert not {"sensor.field_of_view", "sensor.min_range", "sensor.range"} & set(found.values)
    assert "too few left the view" in found.prose


def test_the_noise_of_a_detector_that_smooths_is_left_out(tmp_path: Path) -> None:
    found = calibrate(sensors.watch(sensors.Detector(smoothing=0.8), rng()), tmp_path)
    assert not {"sensor.noise", "sensor.noise_per_metre"} & set(found.values)
    assert "smooths them" in found.prose


def test_a_second_detector_gets_the_second_group(tmp_path: Path) -> None:
    bag = sensors.watch(sensors.Detector(), rng())
    for time, topic, message in sensors.watch(sensors.Detector(field_of_view=6.3), rng()).rows:
        if topic == "/pedestrians":
            bag.add(time, "/legs", message)
    found = calibrate(bag, tmp_path, "--people-topic", "/pedestrians", "--people-topic", "/legs")
    assert_measured(found, sensors.Detector().truth())
    assert found.values["sensor2.field_of_view"] == 6.3
    assert 'sources: ["/legs"]' in found.text


def test_a_detector_that_tf_lacks_is_named(tmp_path: Path) -> None:
    found = calibrate(bags.walk().without("/tf_static"), tmp_path)
    assert found.values == {}
    assert "TF does not connect 'camera'" in found.prose


@pytest.mark.parametrize("noise", [0.005, 0.03])
def test_a_lasers_noise_view_and_blind_sector_are_given(noise: float, tmp_path: Path) -> None:
    found = calibrate(sensors.scan_room(noise, (1.0, 1.3), rng()), tmp_path)
    assert figure(found, "Noise of a range: about") == pytest.approx(noise, rel=0.2)
    assert figure(found, "by its messages:") == 4.71
    assert all(it in found.prose for it in ("1.00 to 1.29.", "12.0 Hz", "recorder: 0.040 s"))


def test_a_depth_cameras_view_is_given(tmp_path: Path) -> None:
    bag = bags.walk().sense("/points", lambda stamp, x: bags.cloud(stamp, 4 - x))
    found = calibrate(bag, tmp_path)
    assert figure(found, "its points span") == pytest.approx(math.pi / 2, abs=0.07)
    # The lowest ray falls by 0.6 m in each metre, from 0.35 m up, and the camera nods.
    assert figure(found, "rad, from") == pytest.approx(0.35 / 0.6, abs=0.1)


@needs_shared
def test_a_gazebo_robot_has_the_acceleration_that_its_twist_shows(tmp_path: Path) -> None:
    found = calibrate(SHARED / "public/bags/walker_a", tmp_path)
    # Its twist, which calibration does not read, goes from 0 to 0.2 m/s in 0.2 s with no wait.
    assert found.holds(ACCELERATION, 1.0)
    assert found.values[DELAY] < 0.1
    assert MIN_SPEED not in found.values
    # It either drives or turns, so a careless fit takes its turning for veering.
    assert figure(found, "It turns at") == pytest.approx(1.0, abs=0.15)


@needs_shared
def test_every_shared_bag_gives_a_file_that_loads_or_an_error(tmp_path: Path) -> None:
    measured = 0
    for bag in [*SHARED.glob("*-bags/*/"), *SHARED.glob("public/bags/*/")]:
        done = brne("calibrate", bag)
        if done.returncode == 0:
            has_commands = bag.name == "walker_a"
            assert (DELAY in calibrate(bag, tmp_path).values) == has_commands
            measured += 1
        else:
            assert (done.returncode, str(bag) in done.stderr) == (1, True), done.stderr
    assert measured >= 6
