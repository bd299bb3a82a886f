"""Both nodes together."""

from harness import ROOT

EPISODE = "tracks: tracks.csv\nstart: [0, 0]\ngoal: [4, 0]\nrobot_radius: 0.3\ntime_limit: {}\n"
TRACKS = "t,id,x,y\n0,1,7,0.1\n14,1,-7,0.1\n"


def run_demo(run, folder, time_limit):
    (folder / "episode.yaml").write_text(EPISODE.format(time_limit))
    (folder / "tracks.csv").write_text(TRACKS)
    demo = run(ROOT / "scripts/demo", "episode.yaml")
    return demo.child.wait(900), demo.log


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
