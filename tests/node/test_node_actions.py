"""Nav2's actions, with rclpy's own action client."""

import itertools
import math
import os
import signal

import pytest
from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from geometry_msgs.msg import PoseStamped
from harness import PATIENCE, header, pose, seconds, wait_for
from nav2_msgs.action import FollowPath, NavigateToPose
from nav_msgs.msg import Path
from rclpy.action import ActionClient, ActionServer
from rclpy.action.graph import get_action_server_names_and_types_by_node
from room import Room
from unique_identifier_msgs.msg import UUID

SUCCEEDED, CANCELED, ABORTED = (
    GoalStatus.STATUS_SUCCEEDED,
    GoalStatus.STATUS_CANCELED,
    GoalStatus.STATUS_ABORTED,
)
TF_ERROR, INVALID_PATH, NO_VALID_CONTROL = 102, 103, 106


def answer(future):
    wait_for(future.done, "an answer from the action's server")
    return future.result()


class Goal:
    """One that has been accepted."""

    def __init__(self, client, goal):
        assert client.wait_for_server(PATIENCE)
        self.feedback = []
        sent = client.send_goal_async(goal, lambda it: self.feedback.append(it.feedback))
        self.handle = answer(sent)
        assert self.handle.accepted
        self.result = self.handle.get_result_async()

    def assert_ends(self, status, code=0, words=""):
        reply = answer(self.result)
        assert reply.status == status, reply
        # Humble's results have no fields.
        assert getattr(reply.result, "error_code", code) == code, reply
        assert words in getattr(reply.result, "error_msg", words)
        wait_for(lambda: self.handle.status == status, "the same on the status topic")

    def wait_for_feedback(self, count):
        wanted = len(self.feedback) + count
        wait_for(lambda: len(self.feedback) >= wanted, lambda: f"feedback; {self.result.result()}")


class Clients:
    def __init__(self, robot):
        self.to_pose = ActionClient(robot.node, NavigateToPose, "navigate_to_pose")
        self.along_path = ActionClient(robot.node, FollowPath, "follow_path")

    def go_to(self, x, y, yaw=0.0, frame="odom"):
        goal = PoseStamped(header=header(0, frame), pose=pose(x, y, yaw))
        return Goal(self.to_pose, NavigateToPose.Goal(pose=goal))

    def follow(self, *places):
        path = Path(header=header(0, "odom"), poses=[PoseStamped(pose=pose(*at)) for at in places])
        return Goal(self.along_path, FollowPath.Goal(path=path))


@pytest.fixture
def clients(robot):
    return Clients(robot)


def call(robot, service_type, part, request):
    client = robot.node.create_client(service_type, f"navigate_to_pose/_action/{part}")
    assert client.wait_for_service(PATIENCE)
    return answer(client.call_async(request))


def test_a_pose_in_the_map_is_reached_with_its_heading_and_with_feedback(
    robot, clients, start_node
):
    start_node()
    robot.start().send_static_transforms(("map", "odom", 5, 5, math.pi / 2))
    goal = clients.go_to(5, 6.2, math.pi / 2 + 0.8, frame="map")
    goal.assert_ends(SUCCEEDED)
    assert math.dist((robot.x, robot.y), (1.2, 0)) < 0.25 and abs(robot.yaw - 0.8) < 0.2
    first, last = goal.feedback[0], goal.feedback[-1]
    assert first.distance_remaining > 0.8 and last.distance_remaining < 0.25
    assert seconds(first.estimated_time_remaining) == pytest.approx(first.distance_remaining / 0.5)
    assert seconds(last.navigation_time) > 2 and last.current_pose.header.frame_id == "map"
    at = last.current_pose.pose.position
    assert math.dist((at.x, at.y), (5, 6.2)) < 0.25

    # The status of the last goal, which is `arrived`, must not end the next.
    clients.go_to(100, 0).wait_for_feedback(5)


def test_a_path_is_followed_and_counted_down_along_its_length(robot, clients, start_node):
    start_node()
    robot.start()
    goal = clients.follow((0, 0), (1, 0), (1, 1, math.pi / 2))
    goal.assert_ends(SUCCEEDED)
    assert math.dist((robot.x, robot.y), (1, 1)) < 0.25
    # Lyrical has these figures one level down.
    reports = [getattr(it, "tracking_feedback", it) for it in goal.feedback]
    left = [getattr(it, "remaining_path_length", it.distance_to_goal) for it in reports]
    assert left[0] > 1.6 > math.sqrt(2) and left[-1] < 0.25
    assert 0.3 < max(it.speed for it in reports) <= 0.5


def test_cancelling_stops_the_robot_and_spares_a_later_goal(robot, clients, start_node):
    start_node()
    robot.start()
    first = clients.go_to(100, 0)
    robot.wait_until_driving()
    assert len(answer(first.handle.cancel_goal_async()).goals_canceling) == 1
    first.assert_ends(CANCELED)
    robot.wait_for_status("idle")
    robot.wait_until_silent()
    assert robot.commands[-1].is_zero

    second = clients.go_to(100, 0)
    again = answer(first.handle.cancel_goal_async())
    assert again.return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED
    second.wait_for_feedback(3)
    everything = call(robot, CancelGoal, "cancel_goal", CancelGoal.Request())
    assert [it.goal_id for it in everything.goals_canceling] == [second.handle.goal_id]
    second.assert_ends(CANCELED)


def test_whatever_replaces_a_goal_ends_it(robot, clients, start_node):
    start_node()
    robot.start()
    path = Path(header=header(0, "odom"), poses=[PoseStamped(pose=pose(x, 0)) for x in (0, 99)])
    for replace, cause, state in [
        (lambda: clients.go_to(90, 0), "/navigate_to_pose", "moving"),
        (lambda: clients.follow((0, 0), (80, 0)), "/follow_path", "moving"),
        (lambda: robot.go_to(70, 0), "/goal_pose", "moving"),
        (lambda: robot.send_once("plan", path), "/plan", "moving"),
        (lambda: robot.trigger("cancel"), "cancel", "idle"),
    ]:
        goal = clients.go_to(100, 0)
        robot.wait_until_driving()
        replace()
        goal.assert_ends(ABORTED, 0, cause)
        answer(goal.handle.cancel_goal_async())
        seen = len(robot.statuses)
        wait_for(lambda seen=seen: len(robot.statuses) > seen + 2, "three ticks")
        robot.wait_for_status(state)


def test_a_goal_that_is_not_valid_ends_with_its_reason_and_stops_the_robot(
    robot, clients, start_node
):
    start_node("ros.action_patience:=0.0")
    robot.start()
    for send, code, words in [
        (lambda: clients.go_to(math.nan, 0), INVALID_PATH, "invalid_goal: the goal"),
        (lambda: clients.follow(), INVALID_PATH, "invalid_goal: the path is empty"),
        (lambda: clients.go_to(1, 0, frame="nowhere"), TF_ERROR, "does not connect 'nowhere'"),
    ]:
        earlier = clients.go_to(100, 0)
        robot.wait_for_status("moving")
        send().assert_ends(ABORTED, code, words)
        earlier.assert_ends(ABORTED, 0, "preempted")
        robot.wait_for_status("idle")


def test_a_goal_outlasts_a_requested_stop_but_not_a_sensor_that_keeps_failing(
    robot, clients, start_node
):
    node = start_node("ros.action_patience:=1.0")
    robot.start().trigger("stop")
    goal = clients.go_to(100, 0)
    goal.wait_for_feedback(15)
    robot.trigger("resume")
    robot.wait_until_driving()
    # Once a second, so that no one stop lasts as long as the patience.
    turns = itertools.count()
    robot.senders["people"] = lambda now: next(turns) % 20 or robot.send_pedestrians(now)
    goal.assert_ends(ABORTED, NO_VALID_CONTROL, "stale_people: ")
    node.wait_for_log("is aborted: stale_people")
    # Its client has been told that it is over, so the robot must not go on when the people return.
    robot.wait_for_status("idle")


def test_the_goal_of_a_robot_that_is_walled_in_ends_with_no_route(robot, clients, start_node):
    ring = [(1.2 * math.cos(step / 4), 1.2 * math.sin(step / 4)) for step in range(25)]
    Room(robot, lambda now: ring).add_laser()
    start_node("ros.action_patience:=1.0", "obstacles.required:=true")
    robot.start()
    wait_for(lambda: robot.diagnostics.get("inputs", {}).get("message") == "fresh", "the inputs")
    clients.go_to(3, 0).assert_ends(ABORTED, NO_VALID_CONTROL, "no_route: ")


def test_odd_requests_do_no_harm_and_the_nodes_end_aborts_the_goal(robot, clients, start_node):
    node = start_node()
    robot.start()
    goal = clients.go_to(100, 0)
    stranger = UUID(uuid=list(os.urandom(16)))
    get_result = NavigateToPose.Impl.GetResultService
    reply = call(robot, get_result, "get_result", get_result.Request(goal_id=stranger))
    assert reply.status == GoalStatus.STATUS_UNKNOWN
    request = CancelGoal.Request()
    request.goal_info.goal_id = stranger
    reply = call(robot, CancelGoal, "cancel_goal", request)
    assert reply.return_code == CancelGoal.Response.ERROR_UNKNOWN_GOAL_ID
    send_goal = NavigateToPose.Impl.SendGoalService
    twin = send_goal.Request(goal_id=goal.handle.goal_id)
    assert not call(robot, send_goal, "send_goal", twin).accepted

    goal.wait_for_feedback(3)
    node.child.send_signal(signal.SIGINT)
    reply = answer(goal.result)
    assert reply.status == ABORTED
    node.wait_for_log("is aborted: fault: the node is shutting down")


def succeed(goal):
    goal.succeed()
    return NavigateToPose.Result()


def test_a_goal_that_is_left_to_nav2_ends_the_nodes_own(robot, clients, make_robot, start_node):
    start_node()
    robot.start()
    earlier = clients.follow((0, 0), (100, 0))
    robot.wait_until_driving()
    nav2 = make_robot()
    nav2.senders.clear()
    ActionServer(nav2.node, NavigateToPose, "navigate_to_pose", succeed)
    nav2.start()
    wait_for(lambda: nav2.statuses and "commands" in nav2.diagnostics, "the node to know everyone")
    clients.go_to(0, 100).assert_ends(SUCCEEDED)
    earlier.assert_ends(ABORTED, 0, "preempted")
    robot.wait_for_status("idle")


def test_a_name_that_nav2_serves_is_left_to_it(robot, make_robot, start_node):
    nav2 = make_robot()
    nav2.senders.clear()
    ActionServer(nav2.node, NavigateToPose, "navigate_to_pose", succeed)
    clients, node = Clients(robot), start_node()
    nav2.start()
    robot.start()
    wait_for(lambda: nav2.statuses and "commands" in nav2.diagnostics, "the node to know everyone")
    clients.go_to(100, 0).assert_ends(SUCCEEDED)
    node.wait_for_log("goals on /navigate_to_pose are left to /robot")
    assert all(command.is_zero for command in robot.commands)


def test_the_actions_can_be_renamed_or_switched_off(robot, start_node):
    def served(name):
        if (name, "/") in robot.node.get_node_names_and_namespaces():
            return dict(get_action_server_names_and_types_by_node(robot.node, name, "/"))
        return None

    start_node(ros_args=["-r", "__node:=renamed", "-r", "navigate_to_pose:=crowd/go"])
    node = start_node("ros.serve_actions:=false")
    robot.start()
    expected = {
        "/crowd/go": ["nav2_msgs/action/NavigateToPose"],
        "/follow_path": ["nav2_msgs/action/FollowPath"],
    }
    wait_for(lambda: served("renamed") == expected, lambda: served("renamed"))
    # A node that answers has made all of its services.
    robot.trigger("cancel")
    wait_for(lambda: served("brne_nav") is not None, "the node")
    assert served("brne_nav") == {} and "serving the action" not in node.log
