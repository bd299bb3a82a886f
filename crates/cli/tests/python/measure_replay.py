"""Prints the speed and peak memory of `brne replay` on bags that are mostly images.

Run it from the repository's root, after `cargo build --release`. It needs 2 GB of temporary space.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import replay_bags as bags
from rosbags.rosbag2 import StoragePlugin

# A child's peak memory starts from its parent's, so the parent has to be a small program.
TIMED = ["/usr/bin/time", "--format", "%U %S %M", os.environ.get("BRNE", "target/release/brne")]
IMAGE_RATE = 5


def measure(folder, storage, seconds, gigabytes):
    count = seconds * IMAGE_RATE
    picture = bags.image(round((gigabytes * 1e9 / count / 3) ** 0.5))
    bag = bags.walk(seconds, crowd=bags.oncoming)
    for index in range(count):
        bag.add(index / IMAGE_RATE, "/image", picture)
    bag.rows.sort(key=lambda row: row[0])
    command = [*TIMED, "replay", bag.write(folder / "bag", storage), "--out", folder / "out"]
    run = subprocess.run(command, capture_output=True, check=True)
    user, system, kilobytes = map(float, run.stderr.split()[-3:])
    shutil.rmtree(folder / "bag")
    sys.stdout.write(
        f"{storage.name}, {gigabytes} GB, {seconds} s: "
        f"{seconds / (user + system):.0f} s of bag per CPU second, {kilobytes / 1000:.1f} MB\n"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for storage in StoragePlugin:
            for seconds, gigabytes in [(12, 0.2), (120, 0.2), (120, 2)]:
                measure(Path(scratch), storage, seconds, gigabytes)
