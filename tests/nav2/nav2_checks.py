"""What the tests of the controller server share."""

import time

import pytest
from action_msgs.msg import GoalStatus
from nav2_rig import NO_STOCK_PARAMS, find_stock_params

BRNE = {"plugin": "brne_nav::BrneController"}
TF_ERROR, INVALID_PATH, PATIENCE_EXCEEDED, NO_VALID_CONTROL = 102, 103, 104, 106
NO_PROGRESS, COSTMAP_TIMED_OUT = 105, 107


def assert_arrives(rig, **options):
    outcome = rig.follow(**options)
    assert outcome and outcome.status == GoalStatus.STATUS_SUCCEEDED
    assert abs(rig.world.position - options.get("goal", rig.world.scene.goal)) < 0.3
    assert rig.world.wall_gap > 0
    assert_stopped(rig)


def assert_stopped(rig):
    rig.wait_for(lambda: rig.commands and rig.commands[-1][1:] == (0, 0), "a stop", timeout=5)


def assert_aborts(rig, outcome, code, words):
    assert outcome.status == GoalStatus.STATUS_ABORTED
    # Humble has no error codes.
    assert getattr(outcome.result, "error_code", code) == code
    assert_stopped(rig)
    rig.wait_for(lambda: words in rig.statuses[-1].detail, f"a status with '{words}'", timeout=5)


def under_way(rig, **options):
    since = time.time()
    handle = rig.send(**options)
    rig.wait_for(lambda: any(t > since and v > 0.4 for t, v, _ in rig.commands), "full speed")
    return handle


def stock_params():
    return find_stock_params() or pytest.skip(NO_STOCK_PARAMS)
