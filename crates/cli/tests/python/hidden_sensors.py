"""People detectors and lasers with hidden values, written to bags with `rosbags`."""

import math
from dataclasses import dataclass

import numpy as np
from hidden_robots import mounting, odometry
from numpy.random import Generator
from replay_bags import EPOCH, Bag, header, new, pedestrians

CAMERA_X = 0.25


@dataclass
class Detector:
    """Metres, seconds and radians."""

    field_of_view: float = 2.0
    min_range: float = 0.9
    range: float = 7.0
    noise: float = 0.04
    noise_per_metre: float = 0.02
    rate: float = 15.0
    delay: float = 0.12
    # The share of the last frame's error that is kept, as in a detector that smooths.
    smoothing: float = 0.0
    has_ids: bool = True
    # How far ahead of the camera the sides of its view meet.
    apex: float = 0.0

    def truth(self) -> dict[str, float]:
        keys = ("field_of_view", "min_range", "range", "noise", "noise_per_metre")
        return {f"sensor.{key}": getattr(self, key) for key in keys}


def random_detector(rng: Generator) -> Detector:
    return Detector(
        field_of_view=rng.uniform(1.0, 2.4) if rng.random() < 0.8 else 6.3,
        min_range=rng.uniform(0.4, 1.5),
        range=rng.uniform(5, 10),
        noise=rng.uniform(0.01, 0.08),
        noise_per_metre=rng.uniform(0, 0.02),
        rate=rng.choice([10.0, 15.0, 30.0]),
        has_ids=rng.random() < 0.7,
        apex=rng.choice([0.0, rng.uniform(-0.3, 0.0)]),
    )


def watch(detector: Detector, rng: Generator, walkers: int = 60, reach: float = 14.0) -> Bag:
    """A minute of a robot that creeps and turns, among people who cross a circle of radius `reach`.

    They swerve a little and hide each other. One sighting in ten is missed, and ids change.
    """
    bag = Bag().add(0, "/tf_static", mounting("camera", CAMERA_X, 0.0, 0.0))

    def robot(time: float) -> tuple[complex, float]:
        return complex(0.3 * math.sin(0.3 * time), 0), 0.3 * math.sin(0.4 * time)

    for time in np.arange(0, 61, 0.05):
        bag.add(time + 0.005, "/odom", odometry(EPOCH + time, "base_link", *robot(time)))
    ways = np.exp(1j * rng.uniform(0, math.tau, walkers))
    offsets, paces = rng.normal(0, 0.18 * reach, walkers), rng.uniform(0.7, 1.5, walkers)
    nearest_at = rng.uniform(0, 60, walkers)
    ids, errors = np.arange(walkers), np.zeros(walkers, complex)
    for time in np.arange(0, 60, 1 / detector.rate):
        along = paces * (time - nearest_at)
        places = ways * (along + 1j * (offsets + 0.2 * np.sin(0.7 * along)))
        position, yaw = robot(time)
        local = (places - position) * np.exp(-1j * yaw) - CAMERA_X
        distance, bearing = np.abs(local), np.angle(local)
        is_there = np.abs(places) < reach
        is_behind = np.abs(bearing[:, None] - bearing) < np.arctan2(0.2, distance)
        is_hidden = (is_behind & (distance[:, None] > distance) & is_there).any(axis=1)
        is_seen = (
            is_there
            & ~is_hidden
            & (np.abs(np.angle(local - detector.apex)) <= detector.field_of_view / 2)
        )
        is_seen &= (detector.min_range <= distance) & (distance <= detector.range)
        is_seen &= rng.random(walkers) > 0.1
        fresh = rng.normal(size=walkers) + 1j * rng.normal(size=walkers)
        errors = detector.smoothing * errors + math.sqrt(1 - detector.smoothing**2) * fresh
        local += errors * (detector.noise + detector.noise_per_metre * distance)
        ids += walkers * (rng.random(walkers) < 0.01)
        seen = [
            (int(ids[k]) if detector.has_ids else -1, local[k].real, local[k].imag)
            for k in np.flatnonzero(is_seen)
        ]
        bag.add(time + detector.delay, "/pedestrians", pedestrians(EPOCH + time, seen))
    return bag


def watch_one(detector: Detector, rng: Generator) -> Bag:
    """Someone walks before a standing robot as docs/calibration.md says, at 1 m/s."""
    across = [1.2 - 3j, 1.2 + 3j, 1.2 - 3j, 2.5 - 5j, 2.5 + 5j, 2.5 - 5j]
    corners = np.array([*across, 5.5, 0.3, 4, 0.3, 4, 0.3, 2])
    times = np.concatenate([[0], np.cumsum(np.abs(np.diff(corners)))])
    bag = Bag().add(0, "/tf_static", mounting("camera", CAMERA_X, 0.0, 0.0))
    for time in np.arange(0, times[-1], 1 / detector.rate):
        place = np.interp(time, times, corners)
        is_seen = detector.min_range <= abs(place) <= detector.range
        is_seen &= abs(np.angle(place)) <= detector.field_of_view / 2
        x, y = rng.normal(0, detector.noise + detector.noise_per_metre * abs(place), 2)
        seen = [(1, place.real + x, place.imag + y)] if is_seen else []
        bag.add(time + 0.005, "/odom", odometry(EPOCH + time, "base_link", 0j, 0.0))
        bag.add(time + detector.delay, "/pedestrians", pedestrians(EPOCH + time, seen))
    return bag


def scan_room(noise: float, blind: tuple[float, float], rng: Generator) -> Bag:
    """A laser at 12 Hz, 0.04 s late, crosses a square room. A mast fills the `blind` angles."""
    bag, step = Bag(), math.radians(0.5)
    angles = np.arange(-270, 271) * step
    for time in np.arange(0, 5, 1 / 12):
        x = 0.4 * time - 1
        to_ends = (np.sign(np.cos(angles)) * 3 - x) / np.cos(angles)
        ranges = np.minimum(to_ends, 3 / np.abs(np.sin(angles) + 1e-9))
        ranges[(angles >= blind[0]) & (angles <= blind[1])] = 0.2
        ranges = (ranges + rng.normal(0, noise, len(angles))).astype(np.float32)
        layout = (angles[0], angles[-1], step, 0.0, 0.0, 0.1, 12.0)
        stamp = header(EPOCH + time, "laser")
        bag.add(
            time + 0.04, "/scan", new("sensor_msgs/LaserScan", stamp, *layout, ranges, ranges[:0])
        )
    return bag
