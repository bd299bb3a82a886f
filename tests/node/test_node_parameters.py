"""Parameter files, and ROS's parameter services."""

import os
import subprocess

import pytest
import yaml
from harness import ROOT, wait_for
from rcl_interfaces import srv
from rcl_interfaces.msg import ParameterEvent
from rclpy.parameter import Parameter

AUTHORS_FILE = ROOT.parent / "shared/data/public/params/brne/brne.yaml"


def get(robot, *names):
    values = robot.call(srv.GetParameters, "get_parameters", names=list(names)).values
    fields = ["", "bool_value", "integer_value", "double_value", "string_value"]
    fields += ["", "", "", "", "string_array_value"]
    return [getattr(value, fields[value.type], None) for value in values]


def messages(values):
    return [Parameter(name, value=value).to_parameter_msg() for name, value in values.items()]


def change(robot, values):
    return robot.call(srv.SetParameters, "set_parameters", parameters=messages(values)).results


def flatten(tree, prefix=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def write(folder, node, values):
    path = folder / "params.yaml"
    path.write_text(yaml.safe_dump({node: {"ros__parameters": values}}))
    return path


def test_the_node_lists_and_describes_what_brne_params_prints(robot, start_node):
    (section,) = yaml.safe_load(subprocess.check_output([os.environ["BRNE"], "params"])).values()
    expected = dict(flatten(section["ros__parameters"])) | {"use_sim_time": False}
    start_node()
    names = robot.start().call(srv.ListParameters, "list_parameters").result.names
    assert dict(zip(names, get(robot, *names), strict=True)) == expected
    assert all(result.successful for result in change(robot, expected))

    goal = robot.call(srv.ListParameters, "list_parameters", prefixes=["goal"]).result.names
    assert goal == [name for name in names if name.startswith("goal.")]
    request = {"names": ["robot.max_speed", "use_sim_time"]}
    speed, clock = robot.call(srv.DescribeParameters, "describe_parameters", **request).descriptors
    assert "m/s" in speed.description and speed.floating_point_range[0].to_value == 3.0
    assert clock.read_only and not speed.read_only


def test_a_change_takes_effect_while_driving_and_is_announced(robot, driving):
    events = []
    robot.node.create_subscription(ParameterEvent, "/parameter_events", events.append, 10)
    # The first value alone would be below the least speed.
    results = change(robot, {"robot.max_speed": 0.15, "robot.min_speed": 0.1})
    assert all(result.successful for result in results)
    robot.wait_for_command(lambda command: 0.1 <= command.v <= 0.15)

    def is_announced():
        change(robot, {"people.memory": 1.0 + len(robot.statuses) % 20})
        changed = [one.name for event in events for one in event.changed_parameters]
        return "people.memory" in changed

    wait_for(is_announced, "an event")


def test_integers_do_for_reals_and_bad_values_leave_the_old_one(robot, start_node):
    start_node("robot.max_speed:=1")
    robot.start()
    assert change(robot, {"planner.rate": 10})[0].successful
    for values, words in [
        ({"robot.max_speed": 30.0}, ["robot.max_speed", "30", "0.01 to 3"]),
        ({"robot.max_speed": float("nan")}, ["robot.max_speed", "NaN"]),
        ({"robot.max_speed": "0.1"}, ["robot.max_speed", '"0.1"']),
        ({"robot.max_speed": [1.0]}, ["robot.max_speed"]),
        ({"robot.max_speed": 0.1}, ["robot.min_speed"]),
        ({"robot.max_sped": 0.4}, ["did you mean robot.max_speed"]),
        ({"ros.stamped_cmd_vel": True}, ["when the node starts"]),
    ]:
        (result,) = change(robot, values)
        assert not result.successful and all(word in result.reason for word in words), result

    mixed = messages({"people.memory": 1.0, "robot.max_speed": -1.0})
    atomic = robot.call(srv.SetParametersAtomically, "set_parameters_atomically", parameters=mixed)
    assert not atomic.result.successful
    assert get(robot, "robot.max_speed", "planner.rate") == [1.0, 10.0]
    assert get(robot, "people.memory") != [1.0]


def test_a_namespaced_node_reads_its_file_and_logs_the_values(start_node, tmp_path):
    path = write(tmp_path, "/go1/brne_nav", {"robot": {"max_speed": 0.4}})
    node = start_node(ros_args=["-r", "__ns:=/go1", "--params-file", path])
    node.wait_for_log("robot.max_speed=0.4 ")
    node.wait_for_log("on /go1/cmd_vel")


@pytest.mark.parametrize(
    ("key", "values", "words"),
    [
        ("/go2/brne_nav", {"robot.max_speed": 0.4}, "sets nothing"),
        ("/**", {"robot.max_sped": 0.4}, "did you mean robot.max_speed"),
        ("/**", {"robot.max_speed": "0.4"}, "robot.max_speed"),
    ],
)
def test_a_file_that_would_be_ignored_stops_the_start(start_node, tmp_path, key, values, words):
    node = start_node(ros_args=["-r", "__ns:=/go1", "--params-file", write(tmp_path, key, values)])
    assert node.child.wait(30) == 1
    assert words in node.log and "params.yaml" in node.log


def test_a_file_with_only_use_sim_time_is_taken(robot, start_node, tmp_path):
    start_node(ros_args=["--params-file", write(tmp_path, "/**", {"use_sim_time": True})])
    assert get(robot.start(), "use_sim_time") == [True]


def test_an_argument_that_ros_refuses_is_an_error_and_no_panic(start_node):
    node = start_node(ros_args=["-r", "odom:=not a topic"])
    assert node.child.wait(30) == 1
    assert "not a topic" in node.log and "panicked" not in node.log


@pytest.mark.skipif(not AUTHORS_FILE.exists(), reason="../shared is absent")
def test_the_authors_file_loads_with_notes(start_node):
    node = start_node(ros_args=["--params-file", AUTHORS_FILE])
    node.wait_for_log("commanding with")
    assert "robot.max_speed=0.6 " in node.log and "kernel_a1" in node.log
