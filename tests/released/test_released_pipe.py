"""The keys of `brne pipe` in release 0.1. Each must be taken, and must still have its effect."""

import json

import pytest
from releases import BRNE, output_of


def last_reply(**keys):
    """After a second in which the robot stays at the origin and every request has `keys`."""
    requests = [{"t": 10 + tick / 10, "pose": [0, 0, 0], "people": []} | keys for tick in range(10)]
    lines = "".join(json.dumps(request) + "\n" for request in requests)
    return json.loads(output_of(BRNE, "pipe", input=lines).splitlines()[-1])


@pytest.mark.parametrize(
    ("keys", "status"),
    [
        ({}, "idle"),
        ({"goal": [0, 0]}, "arrived"),
        ({"goal": [0, 0, 2]}, "moving"),
        ({"path": [[0, 0], [5, 0]]}, "moving"),
        ({"goal": [5, 0], "people": None}, "stopped"),
        ({"goal": [5, 0], "people_t": 5}, "stopped"),
    ],
    ids=json.dumps,
)
def test_a_request_gets_its_status(keys, status):
    reply = last_reply(**keys)
    assert reply["status"] == status
    assert status != "stopped" or not reply["reason"].startswith("line ")


def test_v_is_forward_within_the_speed_limit_and_w_is_to_the_left():
    assert last_reply(goal=[5, 0])["v"] > 0.3
    assert 0 < last_reply(goal=[5, 0], speed_limit=0.25)["v"] <= 0.25
    assert last_reply(goal=[0, 5])["w"] > 0


@pytest.mark.parametrize("name", [7, "anna", None])
def test_a_person_in_the_way_holds_the_robot_back(name):
    reply = last_reply(goal=[5, 0], people=[{"id": name, "x": 0.62, "y": 0, "vx": 0, "vy": 0}])
    assert (reply["status"], reply["v"]) == ("moving", 0)


@pytest.mark.parametrize("key", ["x", "y", "vx", "vy"])
def test_a_persons_number_is_read_and_so_refused_as_text(key):
    reply = last_reply(goal=[5, 0], people=[{"x": 4, "y": 2, "vx": 0, "vy": 0} | {key: "far"}])
    assert (reply["status"], reply["v"], reply["w"]) == ("stopped", 0, 0)
    assert key in reply["reason"]
