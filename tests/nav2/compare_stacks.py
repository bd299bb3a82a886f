"""Sends a whole Nav2 through a building with each controller, and prints a Markdown table."""

import argparse
import bisect
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nav2_building as building
import yaml
from action_msgs.msg import GoalStatus
from nav2_stack_rig import Stack, brne_run, merged

TIME_LIMIT = 90
CHOSEN = ["BRNE", "MPPI-wary", "RPP-brisk", "no-Nav2"]
CROWDS = {
    "heedful": ["--crowd", "orca", "--distracted", "0.3"],
    "heedless": ["--crowd", "orca", "--invisible"],
}


def read_setups():
    """Each setup's changes to the shipped parameters, with those of the one it is `like`."""
    setups = yaml.safe_load(Path(__file__).with_name("stack_setups.yaml").read_text())
    for name, setup in setups.items():
        setups[name] = merged(setups[setup.pop("like")], setup) if "like" in setup else setup
    return setups


def slowed_share(stack):
    """The share of moving commands that reached the robot slower than any just asked for."""
    times, slowed = [at for at, _, _ in stack.asked], []
    for at, v, _ in stack.commands:
        recent = stack.asked[bisect.bisect(times, at - 0.2) : bisect.bisect(times, at)]
        if least := min((abs(asked) for _, asked, _ in recent), default=0):
            slowed.append(abs(v) < 0.9 * least)
    return statistics.mean(slowed or [0])


def run_stack(episode, goal, changes, options, domain):
    """The simulator's score with what Nav2 did, and the log. A goal that fails is sent again."""
    stack, failures = Stack(episode, changes, options=options, domain=domain), 0
    try:
        stack.wait_until_active()
        began = stack.now, time.monotonic()
        while stack.simulator.request:
            outcome = stack.send(goal).get_result_async()
            if stack.run_until(outcome.done):
                failures += outcome.result().status == GoalStatus.STATUS_ABORTED
                stack.run_until(lambda: False, 1)
        pace = (stack.now - began[0]) / (time.monotonic() - began[1])
    finally:
        score, log = stack.close()
    counts = {"failures": failures, "recoveries": stack.recoveries}
    return score | counts | {"slowed": slowed_share(stack), "pace": pace}, log


def run(changes, crowd, seed, domain, keep):
    """With `changes` of None, the navigator drives by itself, on the map and its true pose."""
    options = [*CROWDS[crowd], "--seed", str(seed)]
    options += ["--report", f"{keep}.html", "--dump", f"{keep}.jsonl"] if keep else ["--no-report"]
    with tempfile.TemporaryDirectory() as folder:
        scene = building.crossing(seed, TIME_LIMIT)
        episode = building.write_episode(Path(folder), **scene, time_limit=TIME_LIMIT)
        if changes is None:
            command = [*brne_run(episode, options), "--set", "robot.max_reverse_speed=0"]
            return json.loads(subprocess.check_output(command))["score"]
        score, log = run_stack(episode, scene["goal"], changes, options, domain)
    if keep:
        Path(f"{keep}.log").write_text(log)
    return score


def summary(runs):
    times = [it["time"] for it in runs if it["end"] == "arrived"]
    # Someone who enters the scene on top of the robot says nothing about it.
    hits = [(i, hit) for i, it in enumerate(runs) for hit in it["collisions"] if hit["foreseeable"]]
    scores = [
        f"{len(times)} of {len(runs)}",
        str(sum(it["end"].startswith("hit") for it in runs)),
        f"{statistics.mean(times):.1f}" if times else "-",
        str(len({(i, hit["person"]) for i, hit in hits})),
        str(len({(i, hit["person"]) for i, hit in hits if hit["at_fault"]})),
    ]
    if "pace" not in runs[0]:
        return scores + ["-"] * 4
    return [
        *scores,
        str(sum(it["recoveries"] for it in runs)),
        str(sum(it["failures"] for it in runs)),
        f"{100 * statistics.mean(it['slowed'] for it in runs):.1f}",
        f"{min(it['pace'] for it in runs):.2f}",
    ]


def main():
    setups = read_setups() | {"no-Nav2": None}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--setups", nargs="+", choices=setups, default=CHOSEN)
    parser.add_argument("--crowds", nargs="+", choices=CROWDS, default=CROWDS)
    parser.add_argument("--seeds", nargs="+", type=int, default=range(6))
    parser.add_argument("--keep", type=Path, help="a folder for each run's report, dump and log")
    parser.add_argument(
        "--domain", type=int, default=28, help="ROS_DOMAIN_ID, on this machine only"
    )
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    columns = "crowd|setup|arrived|crashed|time, s|touched|at fault|recoveries"
    columns += "|failed goals|slowed, %|least pace"
    print(f"|{columns}|".replace("|", " | ").strip())
    print("| --- " * len(columns.split("|")) + "|")
    for crowd in options.crowds:
        for name in options.setups:
            runs = []
            for seed in options.seeds:
                keep = options.keep and options.keep.absolute() / f"{crowd}-{name}-{seed}"
                runs.append(run(setups[name], crowd, seed, options.domain, keep))
                print(crowd, name, seed, json.dumps(runs[-1]), file=sys.stderr, flush=True)
            print("|", " | ".join([crowd, name, *summary(runs)]), "|", flush=True)


if __name__ == "__main__":
    main()
