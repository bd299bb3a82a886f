"""The Go1's footprint, reversing and sidestepping."""

import math
from array import array

import pytest
from geometry_msgs.msg import Twist, TwistStamped
from harness import LATCHED, PROGRAMS, ROOT, wait_for
from room import Room
from test_demo import played
from test_node_driving import grid
from test_node_parameters import change, get, write
from visualization_msgs.msg import MarkerArray

GO1, OMNI = (["--params-file", ROOT / "config" / name] for name in ("go1.yaml", "go1_omni.yaml"))
TRIANGLE = "[[0.3, 0.0], [-0.2, 0.2], [-0.2, -0.2]]"


@pytest.fixture(params=[Twist, TwistStamped], ids=lambda kind: kind.__name__)
def omni(request, make_robot, start_node):
    """A robot with an all-round laser, whose node may reverse and sidestep."""
    robot = make_robot(command_type=request.param)
    robot.max_reverse_speed, robot.max_side_speed = 0.3, 0.4
    Room(robot, lambda now: [(8, 8)]).add_laser()
    stamped = f"ros.stamped_cmd_vel:={str(request.param is TwistStamped).lower()}"
    start_node(stamped, "obstacles.required:=true", "ros.use_goal_heading:=true", ros_args=OMNI)
    return robot.start()


def test_it_backs_out_of_an_aisle_in_which_it_cannot_turn(omni):
    centres = [(index - 79.5) * 0.05 for index in range(160)]
    cells = array("b", (100 * (x > -1 and abs(y) > 0.3) for y in centres for x in centres))
    omni.send_once("map", grid(160, 0.05, "odom", cells), LATCHED)
    omni.wait_for_status("idle")
    omni.go_to(-2, 0)
    omni.wait_for_command(lambda command: command.v < -0.15)
    omni.wait_for_status("arrived")
    assert math.dist((omni.x, omni.y), (-2, 0)) < 0.25


def test_it_steps_to_a_goal_on_its_left(omni):
    omni.go_to(0, 0.8)
    omni.wait_for_command(lambda command: command.side > 0.15)
    omni.wait_for_status("arrived")
    omni.wait_until_silent()
    assert math.dist((omni.x, omni.y), (0, 0.8)) < 0.25 and omni.commands[-1].is_zero


def test_the_markers_show_the_footprint_where_the_robot_is(robot, start_node):
    robot.x, robot.yaw, arrays = 2.0, math.pi / 2, []
    robot.node.create_subscription(MarkerArray, "brne_nav/markers", arrays.append, 1)
    start_node(ros_args=GO1)
    robot.start()
    line = wait_for(
        lambda: next((it for one in arrays for it in one.markers if it.ns == "footprint"), None),
        "a footprint",
    )
    at = line.pose.position
    corners = [(round(at.x + it.x, 3), round(at.y + it.y, 3)) for it in line.points]
    assert corners == [(1.85, 0.325), (1.85, -0.325), (2.15, -0.325), (2.15, 0.325), (1.85, 0.325)]


def test_a_later_radius_alone_makes_a_disc_and_with_a_footprint_does_not(
    robot, start_node, tmp_path
):
    disc = ["--params-file", write(tmp_path, "/**", {"robot.radius": 0.3})]
    node = start_node(ros_args=GO1 + disc)
    assert get(robot.start(), "robot.footprint") == [""]
    node.wait_for_log("a disc replaces the earlier footprint")

    both = {"robot.footprint": TRIANGLE, "robot.radius": 0.4}
    for request in (both, both | {"robot.max_speed": -1.0}):
        change(robot, request)
        assert get(robot, *both) == [TRIANGLE, 0.4]
        assert not change(robot, {"robot.radius": -1.0})[0].successful
        assert get(robot, "robot.footprint") == [TRIANGLE]
        change(robot, {"robot.radius": 0.3})
        assert get(robot, "robot.footprint") == [""]


def test_flags_that_give_a_footprint_and_then_a_radius_keep_the_footprint(robot, start_node):
    start_node(f"robot.footprint:='{TRIANGLE}'", "robot.radius:=0.3")
    assert get(robot.start(), "robot.footprint") == [TRIANGLE]


@pytest.mark.parametrize(("radius", "corners"), [("", 4), ("robot_radius: 0.2", 0)])
def test_the_simulated_robot_has_the_nodes_body_and_moves(
    run, start_node, tmp_path, radius, corners
):
    walls = [f"{{at: [0, {y}], size: [2, 0.1]}}" for y in (0.35, -0.35)] if corners else []
    walls += ["{at: [0.95, 0], size: [0.1, 0.8]}"] if corners else []
    keys = f"tracks: tracks.csv\nstart: [0, 0, 0]\ngoal: [-2, 0.8]\nfurniture: [{', '.join(walls)}]"
    (tmp_path / "episode.yaml").write_text(f"{keys}\n{radius}")
    (tmp_path / "tracks.csv").write_text("t,id,x,y\n")
    start_node(ros_args=["--params-file", ROOT / "config/benchmark.yaml", *OMNI])
    options = ["--sensors", "exact,laser", "--report", "run.html"]
    assert run(PROGRAMS / "sim_robot", "episode.yaml", *options).child.wait(120) == 0
    shown = played(tmp_path / "run.html")
    assert len(shown["footprint"]) == corners
    forward, _, side = zip(*(frame["measured"] for frame in shown["frames"]), strict=True)
    assert min(forward) < -0.1 and any(side)
