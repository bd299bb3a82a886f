"""Plays a bag into the live node, on the bag's time.

Only the node's inputs are played, and they and its outputs all move to /replay. So neither the
recorded commands, nor the new ones, nor a recorded goal can reach a robot on the same network.
"""

import sys
from pathlib import Path

from launch.actions import ExecuteProcess

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
import brne_launch as common
import brne_sensors as sensors

NAMESPACE = "/replay"


def generate_launch_description() -> LaunchDescription:
    return common.describe(
        start,
        common.text("bag", "The bag to play.", None),
        common.text("namespace", "The namespace that the node had when the bag was recorded."),
        *common.camera_arguments(),
        *sensors.arguments(
            scan="The laser's scans; if empty, `scan`. 'none' leaves them out.",
            points="The clouds; if empty, the ZED's. 'none' leaves them out.",
        ),
        common.text("rate", "How fast to play it.", "1.0"),
        common.flag("loop", "Play it again and again."),
    )


def start(arguments: common.Arguments) -> list[Action]:
    bag = arguments.file("bag")
    common.require("ros2bag", "replay.launch.py")
    recorded = sensors.input_topics(arguments, uses_zed=True)
    moved = {name: f"{NAMESPACE}/{name.lstrip('/')}" for name in [*recorded, "/diagnostics"]}
    # A list may name a topic that is an input already. It is played once, to the first of them.
    played = {topic: moved[name] for name, topic in reversed(recorded.items())}
    moved |= {name: played[recorded[name]] for name in sensors.added(arguments)}
    # The delay gives the node time to find the player, which sends a goal only once.
    command = ["ros2", "bag", "play", bag, "--clock", "100", "--delay", "2"]
    command += ["--rate", arguments["rate"], *(["--loop"] if arguments.is_set("loop") else [])]
    command += ["--topics", *played]
    command += ["--remap", *(f"{topic}:={new}" for topic, new in played.items())]
    player = ExecuteProcess(cmd=command, output="screen", on_exit=common.end_launch)

    # The recorded robot does not follow the new commands, which must not count as being stuck.
    settings = {"use_sim_time": "true", "timeouts.progress": "0"}
    if not arguments.is_set("detector"):
        settings["people.required"] = "false"
    return [player, *common.navigator(arguments, NAMESPACE, remappings=moved, settings=settings)]
