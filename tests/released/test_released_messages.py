"""Our messages as they were released, and a bag of them.

A release's `bag` was written with the `rosbags` library and holds that release's definitions. For a
second, a robot stands at the origin with a goal, and sees two people: one stands at (4, 1.5), and
one walks from (5, -1.5) at 1 m/s along -x and comes with that velocity. Its one status is
that of a robot that has had no people yet.
"""

import csv
import json

import pytest
from releases import BRNE, ROOT, each_entry, each_release, output_of


@each_entry("messages")
def test_a_message_starts_with_its_released_fields(name, entry):
    lines = (ROOT / "msg" / f"{name}.msg").read_text().splitlines()
    declarations = [" ".join(line.split("#")[0].split()) for line in lines]
    fields = [it for it in declarations if it and "=" not in it]
    assert fields[: len(entry)] == entry


def rows(path, columns):
    with path.open() as file:
        reader = csv.DictReader(file)
        assert reader.fieldnames[: len(columns)] == columns
        return list(reader)


@each_release
def test_a_stored_bag_gives_its_people_and_their_velocities(release, tmp_path):
    listed = json.loads(output_of(BRNE, "replay", release / "bag", "--list"))
    assert listed["/pedestrians"]["type"] == "brne_nav/msg/PedestrianArray"
    assert listed["/pedestrians"]["count"] == 10
    assert listed["/brne_nav/status"]["type"] == "brne_nav/msg/Status"

    output_of(BRNE, "replay", release / "bag", "--out", tmp_path)
    tracks = rows(tmp_path / "tracks.csv", ["t", "id", "x", "y", "vx", "vy"])
    assert len(tracks) == 20
    # Only the message's own velocity can show in the first frame.
    first = sorted([float(row[key]) for key in ("x", "y", "vx", "vy")] for row in tracks[:2])
    assert first[0] == pytest.approx([4, 1.5, 0, 0], abs=0.1)
    assert first[1] == pytest.approx([5, -1.5, -1, 0], abs=0.1)
    assert rows(tmp_path / "commands.csv", ["t", "v", "w", "status"])[-1]["status"] == "moving"
