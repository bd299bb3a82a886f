"""The simulator against two outside references: RVO2's ORCA, and an independent scorer."""

import json
import os
import random
import shlex
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

import pyrvo
import pytest

ROOT = Path(__file__).absolute().parents[4]
BRNE = os.environ.get("BRNE", str(ROOT / "target/release/brne"))
SHARED = ROOT.parent / "shared"
SCORER = SHARED / "tools/judge.py"
EPISODES = SHARED / "data/socnavbench"
STEP = 0.05

needs_scorer = pytest.mark.skipif(not SCORER.exists(), reason=f"{SCORER} is absent")

# Weaves towards the goal whatever is in the way, so it hits people and walls and runs out of time.
RECKLESS_PLANNER = """
import json, math, sys
for line in sys.stdin:
    request = json.loads(line)
    if "goal" in request:
        goal = request["goal"]
    x, y, yaw = request["pose"]
    error = math.remainder(math.atan2(goal[1] - y, goal[0] - x) - yaw, math.tau)
    wave = math.sin(request["t"])
    print(json.dumps({"v": 0.25 + 1.1 * wave, "w": 2 * error + 0.5 * wave}), flush=True)
"""


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def pair(number):
    return (number.real, number.imag)


def simulated_circle(seed, visible):
    """The robot's start, and the people at each tick, while a blind robot cuts straight across."""
    flags = ["--planner", "blind", "--robot", "holonomic", "--dump", "-", "--no-report"]
    flags += [] if visible else ["--invisible"]
    dump = output_of(BRNE, "run", "--scene", "circle", "--seed", str(seed), *flags)
    ticks = [json.loads(line) for line in dump.splitlines()]
    people = [[complex(person["x"], person["y"]) for person in tick["people"]] for tick in ticks]
    return complex(*ticks[0]["pose"][:2]), people


def rvo2_circle(starts, robot, visible, ticks):
    rvo = pyrvo.RVOSimulator()
    rvo.set_time_step(STEP)
    rvo.set_agent_defaults(10.0, 10, 5.0, 5.0, 0.31, 1.2)
    for start in starts + [robot] * visible:
        rvo.add_agent(pair(start))
    cruise = -1.2 * robot / abs(robot)
    steps = []
    for step in range(2 * ticks):
        points = map(rvo.get_agent_position, range(len(starts)))
        steps.append([complex(point.x, point.y) for point in points])
        for agent, start in enumerate(starts):
            to_goal = -start - steps[-1][agent]
            rvo.set_agent_pref_velocity(agent, pair(to_goal * min(1, 1.2 / abs(to_goal))))
        if visible:
            rvo.set_agent_position(len(starts), pair(robot + cruise * step * STEP))
            rvo.set_agent_velocity(len(starts), pair(cruise * min(step, 1)))
        rvo.do_step()
    return steps[::2]


def furthest_apart(first, second):
    ticks = zip(first, second, strict=True)
    return max(abs(a - b) for tick in ticks for a, b in zip(*tick, strict=True))


@pytest.mark.parametrize("visible", [False, True])
def test_orca_people_walk_as_rvo2s_do(visible):
    """Starts are printed to 0.1 mm, which can tip a choice of side when all meet in the centre.
    So where the two part, RVO2 must part as far from itself under a change of that size."""
    rng = random.Random(0)

    def nudged(point):
        return point + complex(rng.uniform(-1e-4, 1e-4), rng.uniform(-1e-4, 1e-4))

    distances = []
    for seed in range(30):
        robot, ours = simulated_circle(seed, visible)
        theirs = rvo2_circle(ours[0], robot, visible, len(ours))
        distances.append(furthest_apart(ours, theirs))
        nearby = (
            rvo2_circle([nudged(start) for start in ours[0]], nudged(robot), visible, len(ours))
            for _ in range(50)
        )
        assert any(distances[-1] < 0.001 + 2 * furthest_apart(run, theirs) for run in nearby), seed
    print(f"median {statistics.median(distances):.5f} m")
    assert statistics.median(distances) < 0.002


def assert_same_scores(folder, planner, *flags):
    outside = output_of(sys.executable, SCORER, "--planner", planner, "episodes", folder)
    expected = json.loads(outside.splitlines()[-1])
    summary = json.loads(output_of(BRNE, "bench", "episodes", folder, "--json", *flags))["summary"]
    for key, value in expected.items():
        found = summary[key]["mean"] if isinstance(summary[key], dict) else summary[key]
        assert found == pytest.approx(value, abs=6e-4), key
    return summary


@needs_scorer
def test_scores_agree_on_every_way_of_failing():
    planner = shlex.join([sys.executable, "-S", "-c", RECKLESS_PLANNER])
    summary = assert_same_scores(EPISODES, planner, "--external", planner)
    assert summary["collisions"] > summary["foreseeable"] > summary["at_fault"] > 0
    assert min(summary["clean"], summary["hit_wall"], summary["timed_out"]) > 0


@needs_scorer
def test_the_navigator_drives_in_the_simulator_as_it_does_through_the_pipe(tmp_path):
    shutil.copytree(EPISODES / "maps", tmp_path / "maps")
    for name in ("t_ETH1", "t_univ_trapTL", "t_zara1_dense"):
        for file in EPISODES.glob(f"{name}.*"):
            shutil.copy(file, tmp_path)
    params = ["--params", str(ROOT / "config/benchmark.yaml")]
    assert_same_scores(tmp_path, shlex.join([BRNE, "pipe", *params]), *params)
