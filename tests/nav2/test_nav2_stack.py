"""NavigateToPose goals to a whole Nav2, with a simulated Go1 in a building."""

import math

import pytest

# The stand-in for nav2_msgs has no services.
pytest.importorskip("nav2_msgs.srv", reason="Nav2 is not installed: the whole stack was not run")

import nav2_building as building
from action_msgs.msg import GoalStatus
from ament_index_python import get_packages_with_prefixes
from nav2_stack_rig import Stack
from nav_msgs.msg import Path

SERVERS = "amcl behaviors bt_navigator collision_monitor map_server navfn_planner velocity_smoother"
if absent := {f"nav2_{it}" for it in SERVERS.split()} - set(get_packages_with_prefixes()):
    reason = f"{', '.join(sorted(absent))} not installed: the whole stack was not run"
    pytest.skip(reason, allow_module_level=True)

TIME_LIMIT = 150
# The simulator's own goal would end the run before Nav2 has, so it lies where no test goes.
ELSEWHERE = 16.3 + 9.3j


@pytest.fixture
def start(tmp_path):
    stacks = []

    def start(at, people, changes=None, furniture=(), **options):
        episode = building.write_episode(
            tmp_path, at, ELSEWHERE, people, TIME_LIMIT, list(furniture)
        )
        stacks.append(Stack(episode, changes, options=["--no-report"], **options))
        stacks[-1].wait_until_active()
        return stacks[-1]

    yield start
    for stack in stacks:
        has_ended = stack.launch.poll() is not None
        score, log = stack.close()
        print(log)
        assert not has_ended
        assert score["end"] == "timed_out", "the robot hit something"
        assert not score["collisions"]


def stays(at, until, then):
    """Someone who stands for that many seconds, and then walks off at 1 m/s."""
    return [(-1, at), (until, at), (until + abs(then - at), then)]


def assert_arrives(stack, goal, yaw=0.0):
    outcome = stack.send(goal, yaw).get_result_async()
    assert stack.run_until(outcome.done), f"it has got to {stack.position:.1f}"
    assert outcome.result().status == GoalStatus.STATUS_SUCCEEDED
    stack.run_until(lambda: False, 1)
    assert abs(stack.position - goal) < 0.45
    assert abs(math.remainder(stack.yaw - yaw, math.tau)) < 0.4
    assert stack.commands[-1][1:] == (0, 0)


def test_leaves_the_office_and_passes_a_walker_on_a_path_that_is_planned_every_second(start):
    walker = [(9, 5.3 + 8.5j), (22, 5.3 - 2.5j)]
    stack, paths = start(building.OFFICE, [walker], namespace="go1", scan="lidar"), []
    stack.node.create_subscription(Path, "plan", paths.append, 1, raw=True)
    assert_arrives(stack, 5.3 + 7j, yaw=math.pi / 2)
    assert len(set(paths)) >= 10
    assert stack.recoveries == 0
    assert stack.node.count_publishers("cmd_vel") == 1


def test_takes_the_other_corridor_when_one_is_shut(start):
    barrier = {"at": [8.5, 7.9], "size": [0.2, 2.2]}
    stack = start(5.3 + 7j, [stays(1 + 1j, 1, 1 + 3j)], furniture=[barrier])
    assert_arrives(stack, 11 + 4j)


def test_waits_for_someone_who_stands_in_the_only_door(start):
    stack = start(building.OFFICE, [stays(4.1 + 2j, 25, 5.6 + 1j)])
    assert_arrives(stack, 5.3 + 4j)


def test_stands_while_the_monitor_says_stop_and_then_goes_on_without_a_recovery(start):
    zone = {"type": "circle", "radius": 1.2, "action_type": "stop", "min_points": 4}
    monitor = {"collision_monitor": {"polygons": ["Zone"], "Zone": zone}}
    stack = start(11.5 + 6j, [stays(13.5 + 6.8j, 14, 13.5 + 9.5j)], monitor)
    assert_arrives(stack, 15.3 + 6j)
    assert "Robot to stop due to Zone" in stack.launch.log()
    assert stack.recoveries == 0


def test_stops_when_the_laser_dies(start):
    stack = start(11 + 4j, [stays(1 + 1j, 1, 1 + 3j)])
    outcome = stack.send(16 + 4j).get_result_async()
    assert stack.run_until(lambda: stack.position.real > 12, 15)
    stack.scans.publish = lambda scan: None
    assert stack.run_until(outcome.done, 90)
    assert outcome.result().status == GoalStatus.STATUS_ABORTED
    assert stack.position.real < 12.6 and abs(stack.yaw) < 0.5
