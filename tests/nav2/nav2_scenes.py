"""A flat world of walls and walkers, with a robot that drives and sees like a Go1 with a ZED.

Points are complex numbers, in metres in the odometry frame.
"""

import cmath
import itertools
import math
import random
from collections import deque
from dataclasses import dataclass, field

PERSON_RADIUS = 0.25
COMMAND_DELAY, COMMAND_TIMEOUT = 0.2, 0.25
CAMERA_AHEAD, FIELD_OF_VIEW, RAYS, RANGE = 0.25, 1.62, 200, 10.0
LASER_BEAMS = 360
# The `degrees` and `left` of a door.
DOOR_APPROACHES = [(0, 0), (0, 0.15), (20, 0), (-30, 0.1), (45, 0), (-45, 0)]


def dot(a, b):
    return (a * b.conjugate()).real


def cross(a, b):
    return (a.conjugate() * b).imag


@dataclass
class Walker:
    position: complex
    wanted: complex = 0j
    yields: bool = False
    velocity: complex = 0j

    def step(self, robot, robot_velocity, dt):
        """One who yields veers from the robot when the two are due to meet within 2 s."""
        wanted, apart, closing = self.wanted, self.position - robot, self.wanted - robot_velocity
        if self.yields and 0 < (due := -dot(apart, closing) / abs(closing) ** 2) < 2:
            miss = apart + closing * due
            if 0 < abs(miss) < 0.9:
                wanted += miss / abs(miss) * min(0.6, (0.9 - abs(miss)) / due * 1.5)
        self.velocity += (wanted - self.velocity) * min(1, dt / 0.3)
        self.position += self.velocity * dt


@dataclass
class Scene:
    """The robot starts at the origin, facing +x. Walkers set off with the first goal."""

    walls: list = field(default_factory=list)
    walkers: list = field(default_factory=list)
    goal: complex = 6 + 0j


def corridor(width):
    return [(complex(-2, y), complex(9, y)) for y in (width / 2, -width / 2)]


def head_on(seed=0):
    """Someone who does not look up walks down the path, in a corridor 3 m wide."""
    rng = random.Random(seed)
    return Scene(
        corridor(3), [Walker(complex(9, rng.uniform(-0.15, 0.15)), -rng.uniform(0.8, 1.2))]
    )


def crossing(seed=0):
    """Ten people cross the path from both sides during the first 12 s. Every other one yields."""
    rng = random.Random(seed)
    walkers = []
    for index in range(10):
        velocity = rng.choice([1j, -1j]) * rng.uniform(0.7, 1.2)
        due = 3 + index * 0.9 + rng.uniform(0, 0.9)
        crosses_at = 0.5 * due + rng.uniform(0, 1.5)
        walkers.append(Walker(crosses_at - velocity * due, velocity, yields=index % 2 == 0))
    return Scene([], walkers, goal=8 + 0j)


def standing(seed=0):
    """Someone stands on the path, in a corridor 3 m wide."""
    return Scene(corridor(3), [Walker(complex(3, random.Random(seed).uniform(-0.15, 0.15)))])


def box_and_walker():
    """A box stands on the path, and beyond it someone who does not look up walks down the path."""
    corners = [2 - 0.2j, 2.4 - 0.2j, 2.4 + 0.2j, 2 + 0.2j]
    box = list(zip(corners, corners[1:] + corners[:1], strict=True))
    return Scene(corridor(3.5) + box, [Walker(14 + 0.3j, -0.8)], goal=8 + 0j)


def partition(gap):
    """A corridor with a wall across it, which has a door `gap` wide."""
    leaves = [(complex(2, side * gap / 2), complex(2, side * 1.5)) for side in (1, -1)]
    return Scene(corridor(3) + leaves, goal=4 + 0j)


def door(width, degrees=0, left=0.0):
    """A long wall 0.1 m thick, turned by `degrees`, with a door `left` of the path 2 m ahead."""
    walls = []
    for side in (1j, -1j):
        leaf = [
            -0.05 + 9 * side,
            -0.05 + width / 2 * side,
            0.05 + width / 2 * side,
            0.05 + 9 * side,
        ]
        placed = [2 + left * 1j + at * cmath.rect(1, math.radians(degrees)) for at in leaf]
        walls += itertools.pairwise(placed)
    return Scene(walls, goal=4 + 0j)


def aisle(width):
    """The robot faces the dead end of an aisle, whose mouth is 1.5 m behind it."""
    left = [-1.5 + 2j, complex(-1.5, width / 2), complex(0.8, width / 2)]
    corners = left + [at.conjugate() for at in reversed(left)]
    return Scene(list(itertools.pairwise(corners)), goal=-3 + 0j)


def distance_to_wall(point, start, end):
    share = min(max(dot(point - start, end - start) / abs(end - start) ** 2, 0), 1)
    return abs(start + share * (end - start) - point)


@dataclass
class Body:
    """A rectangle with its front left `corner`, or a disc of `radius`. Points are in its frame."""

    corner: complex = 0j
    radius: float = 0.0

    def gap_to_point(self, at):
        beyond = complex(abs(at.real), abs(at.imag)) - self.corner
        return math.hypot(max(beyond.real, 0), max(beyond.imag, 0)) - self.radius

    def gap_to_wall(self, start, end):
        corners = [side * at for side in (1, -1) for at in (self.corner, self.corner.conjugate())]

        def are_apart(axis):
            ours, theirs = [dot(at, axis) for at in corners], [dot(start, axis), dot(end, axis)]
            return max(ours) < min(theirs) or max(theirs) < min(ours)

        if not any(are_apart(axis) for axis in (1 + 0j, 1j, (end - start) * 1j)):
            return -self.radius
        from_corners = min(distance_to_wall(at, start, end) for at in corners) - self.radius
        return min(from_corners, self.gap_to_point(start), self.gap_to_point(end))


class World:
    def __init__(self, scene, body):
        self.scene, self.body = scene, body
        # `v` is the velocity in the robot's frame, so its imaginary part is to the left.
        self.position, self.yaw, self.v, self.w = 0j, 0.0, 0j, 0.0
        self.commands = deque([(-math.inf, 0j, 0.0)])
        # Radians turned either way.
        self.turned = 0.0
        self.is_walking = False
        self.person_gap = self.wall_gap = math.inf
        self.touched, self.run_into = set(), set()
        # When the camera last saw each walker, and who was touched within 2 s of that.
        self.now, self.seen_at, self.touched_when_seen = 0.0, {}, set()

    def step(self, now, dt):
        self.now = now
        while len(self.commands) > 1 and self.commands[1][0] <= now - COMMAND_DELAY:
            self.commands.popleft()
        sent, v, w = self.commands[0]
        self.v, self.w = (v, w) if now - COMMAND_DELAY - sent < COMMAND_TIMEOUT else (0j, 0.0)
        velocity = self.v * cmath.rect(1, self.yaw)
        self.position += velocity * dt
        self.yaw += self.w * dt
        self.turned += abs(self.w) * dt
        unturn = cmath.rect(1, -self.yaw)
        for index, walker in enumerate(self.scene.walkers):
            if self.is_walking:
                walker.step(self.position, velocity, dt)
            apart = walker.position - self.position
            gap = self.body.gap_to_point(apart * unturn) - PERSON_RADIUS
            self.person_gap = min(self.person_gap, gap)
            if gap < 0 and index not in self.touched:
                self.touched.add(index)
                if now - self.seen_at.get(index, -math.inf) < 2:
                    self.touched_when_seen.add(index)
                if dot(velocity, apart) > 0.05 * abs(apart):
                    self.run_into.add(index)
        for wall in self.scene.walls:
            gap = self.body.gap_to_wall(*((end - self.position) * unturn for end in wall))
            self.wall_gap = min(self.wall_gap, gap)

    def camera(self):
        return self.position + cmath.rect(CAMERA_AHEAD, self.yaw)

    def look(self):
        """In the camera's frame: each ray's end and whether it hit, and who is in view by index."""
        angles = (FIELD_OF_VIEW * (index / (RAYS - 1) - 0.5) for index in range(RAYS))
        ends, seen = self.cast(self.camera(), angles)
        self.seen_at |= dict.fromkeys(seen, self.now)
        return ends, seen

    def scan(self):
        """The ranges of an all-round laser at the robot's centre, starting straight ahead."""
        ends, _ = self.cast(self.position, (math.tau * i / LASER_BEAMS for i in range(LASER_BEAMS)))
        return [abs(end) if hit else math.inf for end, hit in ends]

    def cast(self, eye, angles):
        turn = cmath.rect(1, -self.yaw)
        walls = [((a - eye) * turn, (b - a) * turn) for a, b in self.scene.walls]
        people = {i: (it.position - eye) * turn for i, it in enumerate(self.scene.walkers)}
        near = {i: at for i, at in people.items() if abs(at) < RANGE}
        ends, seen = [], {}
        for angle in angles:
            ray = cmath.rect(1, angle)
            reach, who = RANGE, None
            for start, span in walls:
                if (slant := cross(ray, span)) and 0 <= cross(start, ray) / slant <= 1:
                    distance = cross(start, span) / slant
                    reach = distance if 0 < distance < reach else reach
            for person, at in near.items():
                along = at / ray
                if abs(along.imag) < PERSON_RADIUS:
                    distance = along.real - math.sqrt(PERSON_RADIUS**2 - along.imag**2)
                    if 0 < distance < reach:
                        reach, who = distance, person
            ends.append((ray * reach, reach < RANGE))
            if who is not None:
                seen[who] = people[who]
        return ends, seen
