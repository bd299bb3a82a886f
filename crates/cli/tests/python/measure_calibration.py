"""Prints how near `brne calibrate` comes to the hidden values of simulated robots and detectors.

Run it from the repository's root, after `cargo build --release`.
"""

import argparse
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import hidden_robots as robots
import hidden_sensors as sensors
import numpy as np
from calibration import Calibration, brne, numbers
from numpy.random import Generator
from replay_bags import Bag
from rosbags.rosbag2 import StoragePlugin

# A case draws its hidden values, and gives them with a way to record the bag.
Case = Callable[[Generator], tuple[robots.Robot | sensors.Detector, Callable[[], Bag]]]


def driven(
    driver: Callable[[Generator], robots.Commands], is_flawed: bool, **fixed: object
) -> Case:
    def case(rng: Generator) -> tuple[robots.Robot, Callable[[], Bag]]:
        robot = robots.random_robot(rng, is_flawed)
        vars(robot).update(fixed)
        return robot, lambda: robots.record(robot, driver(rng), rng)

    return case


def watching(rng: Generator) -> tuple[sensors.Detector, Callable[[], Bag]]:
    detector = sensors.random_detector(rng)
    return detector, lambda: sensors.watch(detector, rng)


CASES: dict[str, Case] = {
    "scripted": driven(robots.scripted, is_flawed=False),
    "scripted, flaws": driven(robots.scripted, is_flawed=True),
    "joystick, flaws": driven(robots.joystick, is_flawed=True),
    "planner, flaws": driven(robots.planner, is_flawed=True),
    "keyboard, flaws": driven(robots.keyboard, is_flawed=True),
    "scripted, flaws, overshoot": driven(robots.scripted, is_flawed=True, ringing=0.08),
    "detector": watching,
}


def measure(name: str, seeds: range, folder: Path) -> None:
    """Each row has the errors' median and worst, and the same for the defaults on the same bags."""
    defaults, rows = numbers(brne("params").stdout), {}
    for seed in seeds:
        hidden, record = CASES[name](np.random.default_rng([seed, list(CASES).index(name)]))
        bag = folder / f"{list(CASES).index(name)}_{seed}"
        if not bag.exists():
            record().write(bag, list(StoragePlugin)[seed % 2])
        found = Calibration(bag)
        for key, truth in hidden.truth().items():
            rows.setdefault(key, [])
            if key in found.values:
                errors = np.abs(np.array([found.values[key], defaults[key][0]]) - truth)
                scale = 100 / truth if "acceleration" in key else 1
                rows[key].append((found.holds(key, truth), *scale * errors))
    for key, row in rows.items():
        held, errors, baseline = np.array(row).reshape(-1, 3).T
        decimals, unit = (1, " %") if "acceleration" in key else (3 + ("per_metre" in key), "")
        cells = [name, f"`{key}`", len(row), int(held.sum())]
        cells += [
            f"{np.median(it):.{decimals}f}, {it.max():.{decimals}f}{unit}"
            for it in (errors, baseline)
            if row
        ]
        sys.stdout.write(f"| {' | '.join(map(str, cells))} |\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=[3000, 3040], metavar=("FROM", "TO"))
    parser.add_argument("--keep", type=Path, help="a folder in which bags are kept between runs")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in CASES:
            measure(name, range(*arguments.seeds), arguments.keep or Path(scratch))
