"""Both nodes together."""

import json
import re

from harness import PROGRAMS, ROOT

EPISODE = "tracks: tracks.csv\nstart: [0, 0]\ngoal: [4, 0]\nrobot_radius: 0.3\ntime_limit: {}\n"
TRACKS = "t,id,x,y\n0,1,7,0.1\n14,1,-7,0.1\n"


def run_demo(run, folder, time_limit):
    (folder / "episode.yaml").write_text(EPISODE.format(time_limit))
    (folder / "tracks.csv").write_text(TRACKS)
    demo = run(ROOT / "scripts/demo", "episode.yaml")
    return demo.child.wait(900), demo.log


def played(page):
    """The run, as the report's script gets it."""
    return json.loads(re.search(r'class="run-data">(.*?)</script>', page.read_text())[1])


def test_the_demo_goes_round_furniture_and_reports_what_the_node_saw(run):
    demo = run(ROOT / "scripts/demo")
    assert demo.child.wait(900) == 0 and "office" in demo.log
    shown = played(ROOT / "out/demo.html")
    assert shown["footprint"] and shown["furniture"] and shown["obstacles"]["changes"]
    assert sorted(sensor["ranging"] for sensor in shown["sensors"]) == [False, True]


def test_the_demos_scene_ends_in_a_crash_without_a_range_sensor(run, start_node):
    start_node()
    robot = run(PROGRAMS / "sim_robot", "--scene", "office", "--sensors", "camera")
    assert robot.child.wait(180) == 1 and "hit furniture" in robot.log


def test_the_node_goes_round_a_post_on_the_simulated_laser_alone(run, start_node, tmp_path):
    post = "furniture: [{at: [1.5, 0], radius: 0.1}]\n"
    (tmp_path / "episode.yaml").write_text(EPISODE.format(60).replace("[4, 0]", "[3, 0]") + post)
    (tmp_path / "tracks.csv").write_text("t,id,x,y\n")
    start_node(ros_args=["--params-file", ROOT / "config/benchmark.yaml"])
    robot = run(PROGRAMS / "sim_robot", "episode.yaml", "--sensors", "laser")
    assert robot.child.wait(120) == 0


def test_the_demo_arrives_and_draws_the_run(run, tmp_path):
    picture = ROOT / "out/demo.png"
    picture.unlink(missing_ok=True)
    code, log = run_demo(run, tmp_path, 60)
    assert code == 0 and "arrived" in log and "no collision" in log
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert "robot.radius is now 0.3" in (ROOT / "out/demo.log").read_text()


def test_the_demo_fails_when_the_robot_does_not_arrive(run, tmp_path):
    code, log = run_demo(run, tmp_path, 0.5)
    assert code == 1 and "timed out" in log
