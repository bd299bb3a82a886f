"""FollowPath goals to a real controller_server, in real time."""

import math
import time

import pytest

# The stand-in for nav2_msgs has no services.
pytest.importorskip("nav2_msgs.srv", reason="Nav2 is not installed: the plugin ran in no server")

import nav2_scenes as scenes
import rclpy
from action_msgs.msg import GoalStatus
from geometry_msgs.msg import Point32, Polygon
from nav2_checks import (
    BRNE,
    COSTMAP_TIMED_OUT,
    INVALID_PATH,
    NO_VALID_CONTROL,
    PATIENCE_EXCEEDED,
    TF_ERROR,
    assert_aborts,
    assert_arrives,
    assert_stopped,
    stock_params,
    under_way,
)
from nav2_msgs.msg import SpeedLimit
from nav2_msgs.srv import ManageLifecycleNodes
from nav2_rig import DISC, PEOPLE_TOPIC, Point
from nav2_scenes import Scene, Walker
from nav_msgs.msg import OccupancyGrid, Path
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter
from rclpy.serialization import deserialize_message
from std_msgs.msg import Header
from visualization_msgs.msg import MarkerArray

LIFECYCLE = ManageLifecycleNodes.Request


def top_speed(rig):
    """Over a second, after one in which to adjust."""
    since = time.time() + 1
    rig.run(2)
    return max(v for t, v, _ in rig.commands if t > since)


def manage(rig, command):
    service = "lifecycle_manager_controller/manage_nodes"
    assert rig.call(ManageLifecycleNodes, service, command=command).success


def set_parameter(rig, name, value):
    parameters = [Parameter(name, value=value).to_parameter_msg()]
    return rig.call(
        SetParameters, "controller_server/set_parameters", parameters=parameters
    ).results[0]


def zed_objects(people):
    from zed_msgs.msg import Object, ObjectsStamped

    common = {"label": "Person", "confidence": 90.0, "tracking_state": 1}
    listed = [
        Object(label_id=i, position=[p.real, p.imag, 0.5], **common) for i, p in people.items()
    ]
    return ObjectsStamped(objects=listed)


def people_msgs(people):
    from people_msgs.msg import People, Person

    listed = [Person(name=f"p{i}", position=Point(x=p.real, y=p.imag)) for i, p in people.items()]
    return People(people=listed)


@pytest.mark.parametrize("message", [zed_objects, people_msgs])
def test_passes_a_head_on_walker(start, message):
    pytest.importorskip({zed_objects: "zed_msgs", people_msgs: "people_msgs"}[message])
    rig = start(scenes.head_on(), people=message)
    assert_arrives(rig)
    assert not rig.world.touched


def test_goes_through_a_crossing_crowd_and_shows_its_plan(start):
    rig, markers, plans = start(scenes.crossing()), [], []
    # Python would fall behind the world if it decoded the markers as they came.
    rig.node.create_subscription(MarkerArray, "FollowPath/markers", markers.append, 1, raw=True)
    rig.node.create_subscription(Path, "FollowPath/local_plan", plans.append, 1)
    assert_arrives(rig)
    assert not rig.world.run_into
    arrays = [deserialize_message(cdr, MarkerArray) for cdr in markers[::5]]
    assert {"plan", "samples", "tracks"} <= {it.ns for array in arrays for it in array.markers}
    assert any(plan.poses and plan.header.frame_id == "odom" for plan in plans)
    rig.wait_for(lambda: rig.statuses[-1].state == "arrived", "the status", timeout=5)
    assert {"idle", "moving"} <= {status.state for status in rig.statuses}


def test_takes_a_doorway_20_cm_wider_than_itself_then_turns_round(start):
    rig = start(scenes.partition(gap=0.9), costmap=DISC, namespace="go1")
    assert_arrives(rig, yaw=3.0)
    assert abs(math.remainder(rig.world.yaw - 3.0, math.tau)) < 0.3


def test_follows_a_walker_whose_marks_close_the_corridor(start):
    """Taken for a wall, the person would leave no way on, and no failure is tolerated."""
    scene = Scene(scenes.corridor(1.4), [Walker(1.6 + 0j, 0.35 + 0j)], goal=4 + 0j)
    rig, costmaps = start(scene, {"failure_tolerance": 0.0}), []
    rig.node.create_subscription(OccupancyGrid, "local_costmap/costmap", costmaps.append, 1)
    assert_arrives(rig)
    assert not rig.world.touched
    middle_rows = (
        grid.data[len(grid.data) * 48 // 100 : len(grid.data) * 52 // 100] for grid in costmaps
    )
    assert any(100 in cells for cells in middle_rows), "the person was never marked"


@pytest.mark.parametrize("parameters", ["shipped", "stock"])
def test_passes_a_box_and_a_walker_on_a_laser_alone(start, parameters):
    if parameters == "shipped":
        options = {"arguments": ["scan_topic:=/scan", "detector:=false"]}
    else:
        plugin = BRNE | {"people": {"required": False}, "ros": {"scan_topics": ["/scan"]}}
        options = {"server": {"FollowPath": plugin}, "params": stock_params()}
    rig, markers = start(scenes.box_and_walker(), laser=True, **options), []
    rig.node.create_subscription(MarkerArray, "FollowPath/markers", markers.append, 1, raw=True)
    assert_arrives(rig)
    assert not rig.world.touched
    arrays = [deserialize_message(cdr, MarkerArray) for cdr in markers[::5]]
    assert {"obstacles", "views", "tracks"} <= {it.ns for array in arrays for it in array.markers}


def test_names_a_laser_that_dies_and_forgets_it_once_another_takes_its_place(start):
    plugin = BRNE | {"people_topic": "", "people.required": False, "ros.scan_topics": ["/scan"]}
    server = {"FollowPath": plugin, "failure_tolerance": 0.0}
    rig = start(Scene(goal=3 + 0j), server, laser=True, arguments=["points_topic:=none"])
    handle = under_way(rig)
    rig.scan_topic = "/scan2"
    assert_aborts(rig, rig.result_of(handle.get_result_async()), NO_VALID_CONTROL, "/scan has sent")
    for bad in (["no topic"], "/scan2"):
        assert not set_parameter(rig, "FollowPath.ros.scan_topics", bad).successful
    assert set_parameter(rig, "FollowPath.ros.scan_topics", ["/scan2"]).successful
    rig.wait_for(rig.scans["/scan2"].get_subscription_count, "the new subscription")
    rig.run(0.5)
    assert_arrives(rig)


def test_takes_clouds_beside_people_and_stops_when_they_cease(start):
    depth = "/zed/zed_node/point_cloud/cloud_registered"
    rig = start(
        Scene(goal=12 + 0j), {"failure_tolerance": 0.0}, arguments=[f"points_topic:={depth}"]
    )
    rig.shows_floor = True
    rig.run(1)
    handle = under_way(rig)
    rig.cloud.publish = lambda cloud: None
    assert_aborts(rig, rig.result_of(handle.get_result_async()), NO_VALID_CONTROL, depth)


def test_looks_from_the_camera_when_its_links_come_on_tf(start):
    rig, markers = start(scenes.standing(), static_lens=False), []
    rig.node.create_subscription(MarkerArray, "FollowPath/markers", markers.append, 1, raw=True)
    rig.world.step = lambda now, dt: None
    rig.send()

    def outline():
        shown = deserialize_message(markers[-1], MarkerArray).markers if markers else []
        views = (it for it in shown if it.ns == "views")
        return [it.pose.position.x + point.x for it in views for point in it.points]

    rig.wait_for(outline, "the camera's view")
    assert min(outline()) >= scenes.CAMERA_AHEAD - 0.01
    del rig.world.step
    assert_arrives(rig)
    assert not rig.world.touched


def test_in_a_namespace_it_drives_and_stops_when_the_costmaps_cloud_dies(start):
    rig = start(Scene(goal=12 + 0j), namespace="go1")
    handle = under_way(rig)
    rig.cloud.publish = lambda cloud: None
    outcome = rig.result_of(handle.get_result_async())
    assert outcome.status == GoalStatus.STATUS_ABORTED
    assert outcome.result.error_code == COSTMAP_TIMED_OUT
    assert_stopped(rig)
    assert "cloud_registered observation buffer has not been updated" in rig.log()
    del rig.cloud.publish
    rig.run(1)
    under_way(rig)


def test_drives_without_clouds_when_told_that_there_are_none(start):
    rig = start(Scene(goal=2 + 0j), wait=False, arguments=["points_topic:=none"])
    rig.cloud.publish = lambda cloud: None
    rig.wait_until_active()
    assert_arrives(rig)


def test_a_radius_is_a_disc_until_a_footprint_is_sent_and_a_bad_one_is_its_circle(start):
    rig, markers = start(Scene(goal=30 + 0j), costmap=DISC), []
    rig.node.create_subscription(MarkerArray, "FollowPath/markers", markers.append, 1, raw=True)
    footprints = rig.node.create_publisher(Polygon, "local_costmap/footprint", 1)

    def corners():
        shown = deserialize_message(markers[-1], MarkerArray).markers if markers else []
        return sum(len(it.points) - 1 for it in shown if it.ns == "footprint")

    def send(*corners):
        footprints.publish(Polygon(points=[Point32(x=x, y=y) for x, y in corners]))

    under_way(rig)
    assert corners() == 32
    send((0.3, 0.0), (-0.2, 0.2), (-0.2, -0.2))
    rig.wait_for(lambda: corners() == 3, "the triangle")
    send((0.3, 0.1), (0.1, 0.3), (0.1, 0.1))
    rig.wait_for(lambda: corners() == 32, "the circle")
    assert top_speed(rig) > 0.4
    assert rig.log().count("footprint cannot be used") == 1


def test_goes_round_a_standing_person(start):
    rig = start(scenes.standing())
    assert_arrives(rig)
    assert not rig.world.touched


def test_waits_for_someone_who_hides_part_of_a_wall_and_gives_up_once_they_have_gone(start):
    """There could be a door behind them, wide enough for a Go1."""
    scene = Scene([*scenes.corridor(1.6), (2.5 - 0.8j, 2.5 + 0.8j)], [Walker(2.25 + 0.3j)], goal=5)
    rig = start(scene, {"failure_tolerance": 1.0})
    assert rig.follow(timeout=8) is None
    assert "waiting for people" in rig.statuses[-1].detail
    scene.walkers[0].wanted = 1j
    assert_aborts(rig, rig.follow(), PATIENCE_EXCEEDED, "blocked")
    assert rig.world.wall_gap > 0 and not rig.world.touched


def test_gives_up_at_a_blocked_path_though_someone_leans_on_the_wall(start):
    scene = Scene([*scenes.corridor(1.6), (2.5 - 0.8j, 2.5 + 0.8j)], goal=5)
    rig = start(scene, {"failure_tolerance": 1.0})
    # They come once the camera has seen the whole wall.
    scene.walkers.append(Walker(2.25 + 0.3j))
    rig.run(2)
    assert_aborts(rig, rig.follow(), PATIENCE_EXCEEDED, "blocked")
    assert rig.world.wall_gap > 0 and not rig.world.touched


def test_keeps_to_speed_limits_and_live_parameters(start):
    rig = start(Scene(goal=12 + 0j))
    limits = rig.node.create_publisher(SpeedLimit, "speed_limit", 1)
    under_way(rig)
    limits.publish(SpeedLimit(speed_limit=0.25))
    rig.send()
    assert 0.2 <= top_speed(rig) <= 0.25
    assert set_parameter(rig, "FollowPath.robot.max_speed", 1).successful
    limits.publish(SpeedLimit(speed_limit=40.0, percentage=True))
    assert 0.3 < top_speed(rig) <= 0.4
    refusal = set_parameter(rig, "FollowPath.robot.max_speed", 30.0)
    assert not refusal.successful and "robot.max_speed is 30.0; it must be" in refusal.reason
    limits.publish(SpeedLimit(speed_limit=0.0))
    assert 0.8 < top_speed(rig) <= 1.0


def test_stops_on_a_cancel_and_takes_the_next_goal(start):
    rig = start(Scene(goal=3 + 0j))
    handle = under_way(rig)
    rig.result_of(handle.cancel_goal_async())
    assert rig.result_of(handle.get_result_async()).status == GoalStatus.STATUS_CANCELED
    assert_stopped(rig)
    rig.wait_for(lambda: rig.statuses[-1].state == "idle", "idle", timeout=5)
    assert_arrives(rig)


@pytest.mark.parametrize(
    "down, up",
    [(LIFECYCLE.PAUSE, LIFECYCLE.RESUME), (LIFECYCLE.RESET, LIFECYCLE.STARTUP)],
    ids=["deactivate", "cleanup"],
)
def test_stops_when_taken_down_and_drives_when_brought_back(start, down, up):
    rig = start(Scene(goal=3 + 0j))
    under_way(rig)
    assert set_parameter(rig, "FollowPath.robot.max_speed", 0.45).successful
    manage(rig, down)
    assert_stopped(rig)
    manage(rig, up)
    rig.wait_until_active()
    rig.commands.clear()
    assert_arrives(rig)
    assert max(v for _, v, _ in rig.commands) <= 0.45


def test_two_instances_keep_their_own_parameters(start):
    slow = BRNE | {"robot": {"max_speed": 0.25}}
    server = {"controller_plugins": ["FollowPath", "Slow"], "FollowPath": BRNE, "Slow": slow}
    rig = start(Scene(goal=12 + 0j), server)
    under_way(rig)
    rig.send(controller="Slow")
    assert 0.2 <= top_speed(rig) <= 0.25
    assert rig.statuses[-1].state == "idle"
    assert set_parameter(rig, "Slow.robot.max_speed", 0.3).successful
    assert 0.25 < top_speed(rig) <= 0.3
    under_way(rig)


def test_each_failure_has_its_error_code(start):
    # A costmap that waits for clouds cannot place them without odometry, and may time out first.
    rig = start(Scene(goal=12 + 0j), {"failure_tolerance": 0.0}, arguments=["points_topic:=none"])

    def outcome(handle):
        return rig.result_of(handle.get_result_async())

    assert_aborts(rig, outcome(rig.send(frame="nowhere")), TF_ERROR, "'nowhere'")
    assert_aborts(rig, outcome(rig.send(complex(math.nan, 0))), INVALID_PATH, "NaN")
    handle = under_way(rig)
    rig.is_detecting = False
    assert_aborts(rig, outcome(handle), NO_VALID_CONTROL, PEOPLE_TOPIC)
    rig.is_detecting = True
    rig.run(1)
    handle = under_way(rig)
    rig.has_odometry = False
    assert_aborts(rig, outcome(handle), TF_ERROR, "odometry")


def test_names_a_people_topic_of_the_wrong_type_and_takes_another_live(start):
    server = {"FollowPath": BRNE | {"people_topic": "headers"}, "failure_tolerance": 0.0}
    rig = start(Scene(goal=2 + 0j), server)
    rig.node.create_publisher(Header, "headers", 1)
    rig.wait_for(lambda: "std_msgs/msg/Header" in rig.log(), "a warning")
    assert_aborts(rig, rig.follow(), NO_VALID_CONTROL, "/headers is of type std_msgs/msg/Header")
    assert not set_parameter(rig, "FollowPath.people_topic", "no topic").successful
    assert set_parameter(rig, "FollowPath.people_topic", PEOPLE_TOPIC).successful
    rig.wait_for(rig.people.get_subscription_count, "the new subscription")
    rig.run(0.5)
    assert_arrives(rig)


def test_says_that_a_second_type_on_the_people_topic_is_not_heard(start):
    rig = start(Scene(goal=2 + 0j))
    other = rclpy.Context()
    other.init(domain_id=rig.context.get_domain_id())
    node = rclpy.create_node("stray", context=other)
    node.create_publisher(Header, PEOPLE_TOPIC, 1)
    rig.wait_for(lambda: "publishers of other types are not heard" in rig.log(), "a warning")
    assert_arrives(rig)
    node.destroy_node()
    other.shutdown()


def test_refuses_to_configure_with_a_misspelt_parameter(start):
    rig = start(Scene(), {"FollowPath": BRNE | {"robot": {"max_sped": 0.2}}}, wait=False)
    rig.wait_for(lambda: rig.launch.poll() is not None, "the launch's end")
    assert rig.launch.returncode != 0
    assert (
        "FollowPath: unknown parameter robot.max_sped; did you mean robot.max_speed?" in rig.log()
    )
