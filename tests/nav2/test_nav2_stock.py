"""FollowPath goals to a real controller_server on Nav2's stock parameters, in real time."""

import math
import time

import pytest

# The stand-in for nav2_msgs has no services.
pytest.importorskip("nav2_msgs.srv", reason="Nav2 is not installed: the plugin ran in no server")

import nav2_scenes as scenes
from action_msgs.msg import GoalStatus
from nav2_checks import (
    BRNE,
    NO_PROGRESS,
    PATIENCE_EXCEEDED,
    assert_aborts,
    assert_arrives,
    stock_params,
    under_way,
)
from nav2_rig import GO1
from nav2_scenes import Scene, Walker


def start_stock(start, scene, robot=None, costmap=None):
    """Nav2's stock parameters and robot, with its laser, and with only FollowPath changed."""
    server = {"FollowPath": BRNE | ({"robot": robot} if robot else {})}
    return start(scene, server, params=stock_params(), costmap=costmap, laser=True, camera=True)


@pytest.mark.parametrize(("degrees", "left"), scenes.DOOR_APPROACHES)
def test_stock_takes_a_go1_through_a_door_of_80_cm(start, degrees, left):
    rig = start_stock(start, scenes.door(0.8, degrees, left), costmap=GO1)
    assert_arrives(rig)
    # Squaring up to the door and coming back to the path takes four times its angle.
    assert rig.world.turned < 4 * math.radians(abs(degrees)) + 2


def test_stock_drives_in_a_namespace_with_links_on_tf_and_stops_when_the_cloud_dies(start):
    depth = "/zed/zed_node/point_cloud/cloud_registered"
    rig = start(
        Scene(goal=12 + 0j),
        {"FollowPath": BRNE | {"people_topic": "/zed/zed_node/obj_det/objects"}},
        params=stock_params(),
        namespace="go1",
        static_lens=False,
        arguments=[f"points_topic:={depth}"],
    )
    rig.shows_floor = True
    rig.run(1)
    handle = under_way(rig)
    rig.cloud.publish = lambda cloud: None
    assert_aborts(rig, rig.result_of(handle.get_result_async()), PATIENCE_EXCEEDED, depth)


def test_stock_backs_a_go1_out_of_an_aisle_of_60_cm(start):
    rig = start_stock(start, scenes.aisle(0.6), {"max_reverse_speed": 0.3}, GO1)
    assert_arrives(rig, yaw=math.pi)
    assert -0.3 <= min(v for _, v, _ in rig.commands) < 0
    assert not any(rig.side_speeds)


def test_stock_passes_a_side_speed_on_though_it_is_below_the_servers_threshold(start):
    # It steps only into space that it has seen to be clear, so the plugin gets the laser too.
    plugin = BRNE | {"robot": {"max_side_speed": 0.4}, "ros": {"scan_topics": ["/scan"]}}
    options = {"params": stock_params(), "costmap": GO1, "laser": True, "camera": True}
    rig = start(Scene(goal=0.8j), {"FollowPath": plugin}, **options)
    assert_arrives(rig)
    assert 0.1 < max(rig.side_speeds) <= 0.4


def test_stock_stops_and_reports_a_shut_door_in_a_wall_longer_than_the_costmap(start):
    rig = start_stock(start, Scene([(2.5 - 20j, 2.5 + 20j)], goal=5 + 0j))
    outcome = rig.follow(timeout=40)
    assert outcome, f"it still drives, at {rig.world.position:.1f}"
    assert_aborts(rig, outcome, PATIENCE_EXCEEDED, "blocked")
    assert abs(rig.world.position.imag) < 2 and rig.world.wall_gap > 0


@pytest.mark.parametrize("place", ["door", "corridor"])
def test_stock_waits_for_a_person_who_fills_the_way(start, place):
    scene = scenes.partition(1.4) if place == "door" else Scene(scenes.corridor(1.2), goal=4 + 0j)
    scene.walkers.append(Walker(2 + 0j))
    rig = start_stock(start, scene)
    until = time.monotonic() + 25
    while outcome := rig.follow(timeout=until - time.monotonic()):
        if outcome.status == GoalStatus.STATUS_SUCCEEDED:
            break
        # The stock progress checker gives up every 10 s, whatever the controller does.
        assert outcome.result.error_code == NO_PROGRESS, rig.statuses[-1].detail
    assert rig.world.person_gap > 0.1
    if not outcome:
        scene.walkers[0].wanted = 1 + 0j
        rig.run(2)
        rig.result_of(rig.send().cancel_goal_async())
        rig.run(0.5)
        assert_arrives(rig)
    assert not rig.world.touched


@pytest.mark.parametrize(("speed", "left"), [(0.3, -0.22), (0.2, -0.22), (0.25, -0.15)])
def test_stock_keeps_a_post_that_a_walker_has_brushed_past(start, speed, left):
    """The post is `left` of the path, and the robot follows close behind the walker."""
    corners = [2 + left * 1j + it for it in (-0.05j, 0.1 - 0.05j, 0.1 + 0.05j, 0.05j)]
    post = list(zip(corners, corners[1:] + corners[:1], strict=True))
    walker = Walker(complex(0.9, left + 0.31), complex(speed))
    rig = start_stock(start, Scene(post + scenes.corridor(1.5), [walker], goal=3.2 + 0j))
    # A goal that fails is sent again, as by Nav2's recoveries.
    until = time.monotonic() + 60
    while (outcome := rig.follow()) and outcome.status != GoalStatus.STATUS_SUCCEEDED:
        assert time.monotonic() < until, rig.statuses[-1].detail
    assert rig.world.wall_gap > 0 and not rig.world.touched
    assert outcome
