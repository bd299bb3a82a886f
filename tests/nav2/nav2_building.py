"""A floor of a building with people in it, written as an episode for `brne run`.

An office opens through a door of 1 m on to a ring of corridors 2.2 m wide, which leads both ways to
a hall. Points are complex numbers, in metres on the map.
"""

import cmath
import itertools
import random

import yaml

CELL, CORNER, COLUMNS, ROWS = 0.05, -1 - 4j, 380, 300
# The free space, as rectangles between two corners.
ROOMS = [
    (0j, 4 + 4j),
    (4 + 1.5j, 4.2 + 2.5j),
    (4.2 - 3j, 6.4 + 9j),
    (6.4 + 6.8j, 10 + 9j),
    (6.4 - 3j, 14 - 0.8j),
    (11.8 - 0.8j, 14 + 2j),
    (10 + 2j, 17 + 10j),
]
# On no map: a cart against the corridor's wall, and a crate and a post in the hall.
FURNITURE = [
    {"at": [8.2, 8.7], "size": [1.0, 0.5]},
    {"at": [12.4, 7.5], "size": [0.6, 0.6]},
    {"at": [14.5, 5.0], "radius": 0.15},
]
OFFICE, HALL = 2 + 2j, 15 + 7j
# Where people walk, either way, and how far to the side of that line they may keep.
ROUTES = [
    ([5.3 - 2.5j, 5.3 + 7.7j, 10.5 + 7.7j, 12 + 6j, 16.4 + 3j], 0.45),
    ([11 + 9.4j, 10.8 + 6j, 12.9 + 2.5j, 12.9 - 1.9j, 5.3 - 1.9j, 5.3 + 8.4j], 0.45),
    ([13.6 + 9.4j, 13.4 + 2.6j], 0.5),
    ([0.6 + 3.4j, 3.2 + 2j, 5.3 + 2j, 5.3 - 2.5j], 0.1),
]
# s between people who set out on one route, on average.
HEADWAY = 12.0


def write_map(folder):
    def is_in_a_room(at, margin):
        x, y = at.real, at.imag
        return any(
            a.real - margin < x < b.real + margin and a.imag - margin < y < b.imag + margin
            for a, b in ROOMS
        )

    def shade(at):
        """As SLAM leaves it: free, a thin wall, and unknown space behind that."""
        return 254 if is_in_a_room(at, 0) else 0 if is_in_a_room(at, CELL) else 205

    cells = itertools.product(reversed(range(ROWS)), range(COLUMNS))
    pixels = bytes(shade(CORNER + CELL * complex(x + 0.5, y + 0.5)) for y, x in cells)
    (folder / "map.pgm").write_bytes(b"P5 %d %d 255\n" % (COLUMNS, ROWS) + pixels)
    settings = {"image": "map.pgm", "resolution": CELL, "origin": [CORNER.real, CORNER.imag, 0.0]}
    settings |= {"negate": 0, "free_thresh": 0.196, "occupied_thresh": 0.65}
    (folder / "map.yaml").write_text(yaml.safe_dump(settings))


def walks(seed, until):
    """Each person's times and places. The building is already busy at time 0."""
    rng = random.Random(seed)
    for route, spread in ROUTES:
        sets_out = -30.0
        while (sets_out := sets_out + HEADWAY * rng.uniform(0.3, 1.7)) < until:
            shift = cmath.rect(rng.uniform(0, spread), rng.uniform(0, cmath.tau))
            places = [at + shift for at in route[:: rng.choice([1, -1])]]
            speed = rng.uniform(0.8, 1.4)
            legs = (abs(b - a) / speed for a, b in itertools.pairwise(places))
            yield list(zip(itertools.accumulate(legs, initial=sets_out), places, strict=True))


def crossing(seed, time_limit):
    """From the office to the hall, or for an odd seed the other way."""
    start, goal = (HALL, OFFICE) if seed % 2 else (OFFICE, HALL)
    return {"start": start, "goal": goal, "people": list(walks(seed, time_limit))}


def write_episode(folder, start, goal, people, time_limit, furniture=FURNITURE):
    """Returns the episode's file. The robot starts facing +x."""
    write_map(folder)
    rows = [f"{t},{i},{at.real},{at.imag}\n" for i, walk in enumerate(people) for t, at in walk]
    (folder / "tracks.csv").write_text("".join(["t,id,x,y\n", *rows]))
    episode = {"tracks": "tracks.csv", "map": "map.yaml", "furniture": furniture}
    episode |= {"start": [start.real, start.imag, 0.0], "goal": [goal.real, goal.imag]}
    # The goal checker's 0.25 m, and some more for the error of localisation.
    episode |= {"goal_tolerance": 0.45, "pedestrian_radius": 0.25, "time_limit": time_limit}
    (folder / "episode.yaml").write_text(yaml.safe_dump(episode))
    return folder / "episode.yaml"
