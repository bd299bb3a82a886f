"""Measures the node's memory, processor time and command period over a long run. Not part of CI.

After `source scripts/env.sh`:  python3 tests/node/soak.py [--minutes 30] [--people 50] [--rate 60]
"""

import argparse
import itertools
import math
import os
import statistics
import struct
import tempfile
import time
from collections import Counter
from pathlib import Path

from geometry_msgs.msg import Twist
from harness import PROGRAMS, Process, Robot, header
from rclpy.serialization import serialize_message
from zed_msgs.msg import Object, ObjectsStamped

DOMAIN = 101
GOALS = [(8.0, 0.0), (-8.0, 0.0)]


class Crowd:
    """People who circle a hall in both directions and keep getting new ids, as ZED messages.

    rclpy is too slow to serialise these at the camera's rate, so one message is patched.
    """

    def __init__(self, count):
        mark = [1234.5, 0.0, 0.0]
        person = Object(label="Person", confidence=90.0, tracking_state=1, position=mark)
        message = ObjectsStamped(header=header(0, "odom"), objects=[person] * count)
        self.bytes = bytearray(serialize_message(message))
        self.offsets = [-1]
        for _ in range(count):
            self.offsets.append(self.bytes.index(struct.pack("<f", mark[0]), self.offsets[-1] + 1))
        del self.offsets[0]

    def at(self, now):
        struct.pack_into("<iI", self.bytes, 4, int(now), int(now % 1 * 1e9))
        for index, offset in enumerate(self.offsets):
            radius = 2.0 + 8.0 * index / len(self.offsets)
            angle = 2.4 * index + (-1) ** index * now / radius
            struct.pack_into(
                "<ff", self.bytes, offset, radius * math.cos(angle), radius * math.sin(angle)
            )
            # The id lies before an empty sublabel and the confidence.
            struct.pack_into(
                "<h", self.bytes, offset - 16, int(now / 20 + index / 7) % 300 * 100 + index
            )
        return bytes(self.bytes)


def usage(pid):
    """Resident megabytes, and processor seconds."""
    fields = Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()
    megabytes = int(fields[21]) * os.sysconf("SC_PAGE_SIZE") / 1e6
    return megabytes, (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def machine_ticks():
    """Idle and total, over all cores."""
    ticks = [int(word) for word in Path("/proc/stat").read_text().split()[1:9]]
    return ticks[3] + ticks[4], sum(ticks)


def soak(robot, node, options):
    crowd, goals = Crowd(options.people), itertools.cycle(GOALS)
    objects = robot.publisher(ObjectsStamped, "objects")
    goal = next(goals)
    robot.go_to(*goal)
    start, used = time.monotonic(), usage(node.child.pid)[1]
    for minute in range(1, options.minutes + 1):
        for frame in range(round(60 * options.rate)):
            due = start + 60 * (minute - 1) + frame / options.rate
            time.sleep(max(0.0, due - time.monotonic()))
            objects.publish(crowd.at(time.time()))
            # Turning back early keeps the node from ever falling silent.
            if math.dist((robot.x, robot.y), goal) < 1.0:
                robot.go_to(*(goal := next(goals)))
        before, (megabytes, used) = used, usage(node.child.pid)
        navigation = robot.diagnostics["navigation"]
        print(
            f"minute {minute}: {megabytes:.1f} MB, {(used - before) / 0.6:.1f} % of a core, "
            f"{navigation['tracks']} tracks, after {time.monotonic() - start:.1f} s",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30)
    parser.add_argument("--people", type=int, default=50)
    parser.add_argument("--rate", type=float, default=60.0)
    options = parser.parse_args()

    robot, sent = Robot(DOMAIN), []
    del robot.senders["people"]
    # DDS's own stamp of when each command left the node, so that Python's delays do not count.
    robot.node.create_subscription(
        Twist, "cmd_vel", lambda _, info: sent.append(1e-6 * info["source_timestamp"]), 100
    )
    with tempfile.TemporaryDirectory() as folder:
        node = Process([PROGRAMS / "brne_node"], Path(folder), DOMAIN)
        try:
            robot.start().wait_for_status("idle")
            robot.wait_until_silent()
            sent.clear()
            idle_before, total_before = machine_ticks()
            soak(robot, node, options)
            idle, total = machine_ticks()
        finally:
            robot.close()
            node.end()

    errors = [abs(later - earlier - 100) for earlier, later in itertools.pairwise(sent)]
    within = statistics.mean(error <= 20 for error in errors)
    ranks = statistics.quantiles(errors, n=1000, method="inclusive")
    print(f"the machine was {1 - (idle - idle_before) / (total - total_before):.1%} busy")
    print(f"{len(errors)} periods, {within:.3%} within 20 ms of 100 ms")
    print(f"off by: median {ranks[499]:.2f}, 99.9 % {ranks[-1]:.1f}, worst {max(errors):.1f} ms")
    print(dict(Counter(status.reason or status.state for status in robot.statuses)))


if __name__ == "__main__":
    main()
