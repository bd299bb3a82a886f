"""`brne replay` on bags that another library wrote, and its MCAP as that library reads it."""

import csv
import json
import math
import os
import re
import subprocess
from pathlib import Path

import pytest
import replay_bags as bags
from replay_bags import EPOCH, walk
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin

BRNE = os.environ.get("BRNE", Path(__file__).parents[4] / "target/release/brne")


class Replay:
    def __init__(self, bag, out, *arguments):
        command = [BRNE, "replay", bag, "--out", out, *arguments]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        self.out, self.code, self.errors = out, done.returncode, done.stderr
        self.summary = done.stdout

    def rows(self, name):
        assert self.code == 0, self.errors
        with (self.out / name).open() as file:
            return list(csv.DictReader(file))

    def column(self, name, column):
        return [float(row[column]) for row in self.rows(name)]

    def assert_drives_past_the_standing_person(self):
        assert self.column("tracks.csv", "x") == pytest.approx([6.0] * self.frames(), abs=0.01)
        statuses = [row["status"] for row in self.rows("commands.csv")]
        assert self.frames() > 10
        assert statuses.count("moving") > 0.9 * len(statuses)

    def frames(self):
        return len(self.rows("tracks.csv"))

    def assert_refused(self, *words):
        assert self.code in (1, 2), self.errors
        for word in words:
            assert word in self.errors


@pytest.fixture
def replay(tmp_path):
    count = iter(range(100))

    def run(bag, *arguments):
        number = next(count)
        path = bag if isinstance(bag, Path) else bag.write(tmp_path / f"bag{number}")
        return Replay(path, tmp_path / f"out{number}", *arguments)

    return run


def test_every_storage_and_compression_gives_the_same_bytes(replay, tmp_path):
    results = set()
    for storage in StoragePlugin:
        for mode in CompressionMode:
            if (storage, mode) == (StoragePlugin.SQLITE3, CompressionMode.STORAGE):
                continue
            folder = tmp_path / f"{storage.name}_{mode.name}"
            run = replay(walk().write(folder, storage, (mode, CompressionFormat.ZSTD)))
            run.assert_drives_past_the_standing_person()
            names = ("tracks.csv", "commands.csv", "plan.mcap")
            results.add(tuple((run.out / name).read_bytes() for name in names))
    assert len(results) == 1


def test_a_cut_off_bag_is_replayed_as_far_as_it_goes(replay, tmp_path):
    bag = walk()
    bag.rows.sort(key=lambda row: row[0])
    (file,) = bag.write(tmp_path / "cut").glob("*.mcap")
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    run = replay(file)
    run.assert_drives_past_the_standing_person()
    assert "cut off" in run.errors


@pytest.mark.parametrize(("stamp", "pace"), [(5.0, 1.0), (EPOCH + 90, 1.0), (5.0, 0.3), (5.0, 4.0)])
def test_stamps_on_another_clock_than_the_log_are_followed(replay, stamp, pace):
    run = replay(walk(stamp=stamp, pace=pace))
    run.assert_drives_past_the_standing_person()
    assert run.column("tracks.csv", "t")[0] == pytest.approx(stamp, abs=1e-3)
    assert len(run.rows("commands.csv")) == 30
    assert "follows the stamps" in run.errors


def test_a_bag_whose_clock_starts_again_is_replayed_whole(replay):
    run = replay(walk(stamp=57.0).drive(3.0, stamp=1.0, logged=3.0))
    run.assert_drives_past_the_standing_person()
    assert run.frames() == 2 * replay(walk()).frames()


def test_static_transforms_and_the_goal_hold_in_any_stretch(replay):
    run = replay(walk(), "--start", "1", "--end", "2.5")
    run.assert_drives_past_the_standing_person()
    times = run.column("commands.csv", "t") + run.column("tracks.csv", "t")
    assert (min(times) - EPOCH, max(times) - EPOCH) == pytest.approx((1.0, 2.4), abs=0.01)

    mounting = bags.transform(0, "base_link", "camera", bags.CAMERA_X)
    heard_late = walk().without("/tf_static").add(2.9, "/tf_static", mounting)
    replay(heard_late, "--end", "2").assert_drives_past_the_standing_person()


def test_a_stretch_starts_under_way_with_the_commands_of_the_whole_replay(replay):
    whole = replay(walk()).rows("commands.csv")
    assert replay(walk(), "--start", "1").rows("commands.csv") == whole[10:]


def test_a_missing_frame_is_named(replay):
    replay(walk().without("/tf_static")).assert_refused("/pedestrians", "'camera' to 'odom'")


def test_a_bag_or_stretch_with_no_messages_is_refused(replay):
    replay(bags.Bag()).assert_refused("no messages")
    replay(walk(), "--start", "9").assert_refused("past the bag's end, at 3.0 s")


def test_a_missing_input_is_named_beside_what_the_bag_holds(replay):
    replay(walk().without("/odom")).assert_refused("no odometry", "/pedestrians  brne_nav/msg/")
    run = replay(walk().without("/pedestrians"))
    run.assert_refused("no people", "zed_msgs/msg/ObjectsStamped", "/odom  nav_msgs/msg/Odometry")
    replay(walk(), "--people-topic", "none").assert_refused("cannot be `none`")
    run = replay(walk(), "--people-topic", "/odom")
    run.assert_refused("its type is nav_msgs/msg/Odometry, not zed_msgs")


def test_the_goal_comes_from_the_flag_or_the_bag_and_never_from_a_pose_stream(replay):
    bag = walk().without("/goal_pose").add(0, "/zed/zed_node/pose", bags.pose_stamped("odom", 3, 0))
    idle = replay(bag)
    assert {row["status"] for row in idle.rows("commands.csv")} == {"idle"}
    assert "no goal" in idle.errors
    assert min(replay(walk(), "--goal", "-1,-9").column("commands.csv", "w")) < -0.5
    replay(bag, "--goal-topic", "/zed/zed_node/pose").assert_drives_past_the_standing_person()


def test_a_flag_chooses_between_topics_of_one_type(replay):
    bag = walk()
    for time, topic, message in list(bag.rows):
        if topic == "/odom":
            x = message.pose.pose.position.x + 10
            bag.add(time, "/legs/odom", bags.odometry(EPOCH + time, x))
    by_type = replay(bag)
    by_type.assert_drives_past_the_standing_person()
    assert "not /legs/odom; choose with --odom-topic" in by_type.errors
    chosen = replay(bag, "--odom-topic", "legs/odom")
    assert chosen.column("tracks.csv", "x")[-1] == pytest.approx(16.0, abs=0.01)


def test_a_camera_that_dies_shows_as_a_stop_that_names_it(replay):
    bag = walk()
    bag.rows = [row for row in bag.rows if row[1] != "/pedestrians" or row[0] < 1.5]
    last = replay(bag).rows("events.csv")[-1]
    assert float(last["t"]) - EPOCH == pytest.approx(2.0, abs=0.11)
    assert last["status"] == "stopped"
    assert "/pedestrians" in last["detail"]


def test_someone_out_of_view_moves_from_the_tracks_to_the_remembered(replay):
    run = replay(walk(crowd=lambda time: [(1, 1.0, 3.0)] if time < 1 else []))
    tracked, remembered = (run.column(name, "t") for name in ("tracks.csv", "remembered.csv"))
    assert EPOCH + 1.3 < max(tracked) < min(remembered) < EPOCH + 1.6


def test_a_map_from_a_file_is_placed_by_tf(replay, tmp_path):
    (tmp_path / "wall.pgm").write_bytes(b"P5 1 1 255\n\0")
    settings = "negate: 0, free_thresh: 0.196, occupied_thresh: 0.65"
    wall = tmp_path / "wall.yaml"
    wall.write_text(f"{{image: wall.pgm, resolution: 4, origin: [19, -2, 0], {settings}}}")
    bag = walk().add(0, "/tf_static", bags.transform(0, "map", "odom", 20.0))
    options = ("--map", wall, "--set", "map.unknown_is_free=true", "--goal", "8,0")
    assert replay(bag, *options).rows("events.csv")[-1]["status"] == "moving"
    assert replay(bag, *options, "--frame", "map").rows("events.csv")[-1]["status"] == "stopped"


def test_compare_runs_both_sets_and_the_page_has_the_recorded_commands(replay, tmp_path):
    slow = tmp_path / "slow.yaml"
    slow.write_text("/**:\n  ros__parameters:\n    robot:\n      max_speed: 0.25\n")
    bag = walk().add(1.0, "/cmd_vel", bags.twist(0.375))
    run = replay(bag, "--compare", slow)
    assert run.rows("commands.csv") == replay(bag).rows("commands.csv")
    assert (
        max(run.column("compare/commands.csv", "v")) <= 0.25 < max(run.column("commands.csv", "v"))
    )
    page = (run.out / "report.html").read_text()
    assert "open-loop" in page
    assert page.count('class="run-data"') == 2
    assert "0.375" in page


def test_results_are_not_written_into_a_bag(tmp_path):
    folder = walk().write(tmp_path / "bag")
    before = sorted(folder.iterdir())
    for bag in (folder, *folder.glob("*.mcap")):
        Replay(bag, folder).assert_refused("would change a bag")
    assert sorted(folder.iterdir()) == before


def test_list_counts_the_messages(tmp_path):
    listed = subprocess.check_output([BRNE, "replay", walk().write(tmp_path / "bag"), "--list"])
    assert json.loads(listed)["/odom"] == {"type": "nav_msgs/msg/Odometry", "count": 150}


def test_the_mcap_is_read_from_its_own_definitions_which_are_the_standard_ones(replay):
    run = replay(walk(5.0, crowd=bags.oncoming))
    last = {}
    with AnyReader([run.out / "plan.mcap"]) as reader:
        for connection, logged, raw in reader.messages():
            kind = connection.msgtype
            last[kind] = reader.deserialize(raw, kind)
            standard = bytes(bags.TYPES.serialize_cdr(bags.TYPES.deserialize_cdr(raw, kind), kind))
            assert bytes(raw).rstrip(b"\0") == standard.rstrip(b"\0")
            assert EPOCH <= logged / 1e9 <= EPOCH + 5
        for kind in last:
            assert reader.typestore.hash_rihs01(kind) == bags.TYPES.hash_rihs01(kind)

    plan = last["nav_msgs/msg/Path"]
    assert plan.header.frame_id == "odom"
    assert 1.8 < plan.poses[0].pose.position.x < plan.poses[-1].pose.position.x
    markers = last["visualization_msgs/msg/MarkerArray"].markers
    names = {"", "goal", "plan", "samples", "tracks", "velocities", "cooperation", "views"}
    assert {marker.ns for marker in markers} == names | {"footprint"}
    assert len({(marker.ns, marker.id) for marker in markers}) == len(markers)
    assert any(marker.text.endswith("%") for marker in markers)
    speed = last["geometry_msgs/msg/TwistStamped"].twist.linear.x
    assert speed == pytest.approx(run.column("commands.csv", "v")[-1], abs=1e-6)


def test_the_side_speed_is_a_last_column_only_if_the_robot_has_one(replay):
    assert list(replay(walk()).rows("commands.csv")[0]) == ["t", "v", "w", "status"]
    omni = Path(__file__).parents[4] / "config/go1_omni.yaml"
    run = replay(walk(), "--params", omni, "--goal", "2,1")
    assert list(run.rows("commands.csv")[0]) == ["t", "v", "w", "status", "vy"]
    with AnyReader([run.out / "plan.mcap"]) as reader:
        topics = [it for it in reader.connections if it.topic.endswith("cmd_vel")]
        sent = [reader.deserialize(cdr, it.msgtype) for it, _, cdr in reader.messages(topics)]
    side_speeds = run.column("commands.csv", "vy")
    assert any(side_speeds)
    assert [it.twist.linear.y for it in sent] == pytest.approx(side_speeds, abs=1e-6)


def post_scan(stamp, camera):
    return bags.scan(stamp, [(4.0 - camera, -1.5, 0.1)])


def box_cloud(stamp, camera):
    return bags.cloud(stamp, 3.0 - camera)


def cells(run):
    return list(
        zip(run.column("obstacles.csv", "x"), run.column("obstacles.csv", "y"), strict=True)
    )


def test_scans_alone_give_obstacles_and_walkers_with_no_flags(replay):
    def seen(stamp, camera):
        walker = (5.0 - camera, 3.5 - (stamp - EPOCH), 0.2)
        return bags.scan(stamp, [(4.0 - camera, -1.5, 0.1), walker])

    run = replay(walk().without("/pedestrians").sense("/scan", seen))
    last = run.rows("tracks.csv")[-1]
    state = [float(last[key]) for key in ("x", "y", "vy")]
    assert state == pytest.approx([5.0, 3.5 - (float(last["t"]) - EPOCH), -1.0], abs=0.15)
    assert len(set(run.column("tracks.csv", "id"))) == 1
    assert cells(run)
    assert all(math.dist(cell, (4.0, -1.5)) < 0.15 for cell in cells(run))
    assert run.rows("commands.csv")[-1]["status"] == "moving"
    assert "scans used from /scan: 22" in run.summary


def test_clouds_alone_give_a_low_box_and_no_floor(replay):
    run = replay(walk().without("/pedestrians").sense("/zed/cloud", box_cloud))
    assert len(cells(run)) >= 8
    assert all(abs(x - 3.0) < 0.08 and abs(y) < 0.25 for x, y in cells(run))
    assert run.rows("tracks.csv") == []
    assert "clouds used from /zed/cloud: 22" in run.summary


def test_obstacles_from_before_the_start_and_from_the_last_scan_are_written(replay):
    def late_post(stamp, camera):
        return bags.scan(stamp, [(3.0 - camera, 2.0, 0.1)] if stamp > EPOCH + 2.7 else [])

    run = replay(walk().sense("/scan", post_scan).sense("/top", late_post), "--start", "2")
    assert min(run.column("obstacles.csv", "t")) == pytest.approx(EPOCH + 2, abs=0.14)
    assert {round(x) for x, _ in cells(run)} == {3, 4}


def test_sensors_that_share_stamps_give_each_track_one_row(replay):
    bag = walk().sense("/scan", post_scan).sense("/points", box_cloud, delay=0.19)
    run = replay(bag)
    assert run.column("tracks.csv", "t") == replay(walk()).column("tracks.csv", "t")
    assert all(f"used from {it}:" in run.summary for it in ("/pedestrians", "/scan", "/points"))


def test_flags_choose_among_scans_and_clouds(replay, tmp_path):
    bag = walk().sense("/a", post_scan).sense("/b", post_scan).sense("/points", box_cloud)
    path = bag.write(tmp_path / "sensors")
    run = replay(path, "--scan-topic", "b", "--cloud-topic", "none", "--people-topic", "none")
    assert re.findall(r"used from (\S+):", run.summary) == ["/b"]
    run = replay(path, "--scan-topic", "none", "--cloud-topic", "none")
    assert run.rows("commands.csv") == replay(walk()).rows("commands.csv")
    assert cells(run) == []


def test_scans_and_clouds_that_cannot_be_placed_are_left_out_unless_asked_for(replay):
    bag = walk().sense("/cloud_map", lambda stamp, _: bags.cloud(stamp, 2.0, "odom"))
    bag.sense("/scan", lambda stamp, _: bags.scan(stamp, [], "unmounted"))
    run = replay(bag)
    assert run.rows("commands.csv") == replay(walk()).rows("commands.csv")
    assert "leaving out /cloud_map" in run.errors
    assert "leaving out /scan" in run.errors
    assert replay(bag, "--scan-topic", "/scan").rows("commands.csv")[-1]["status"] == "stopped"
    replay(bag.without("/pedestrians")).assert_refused("no scan or cloud", "'unmounted'")


def test_poses_are_people_only_by_name_or_by_flag(replay):
    def with_poses(topic):
        bag = walk().without("/pedestrians").sense("/scan", post_scan)
        return bag.sense(topic, lambda stamp, _: bags.poses(stamp, [(6.0, 1.5)]))

    assert replay(with_poses("/particlecloud")).frames() == 0
    assert replay(with_poses("/detections"), "--people-topic", "/detections").frames() > 10
    assert replay(with_poses("/laser/people")).frames() > 10
