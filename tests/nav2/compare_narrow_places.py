"""Takes a Go1 through doors and out of an aisle on Nav2's stock parameters, and prints a table."""

import argparse
import math
import statistics
import sys
import time

import nav2_scenes as scenes
from action_msgs.msg import GoalStatus
from compare_controllers import CONTROLLERS, TIME_LIMIT
from nav2_rig import GO1, NO_STOCK_PARAMS, Rig, find_stock_params

MAY_REVERSE = {
    "BRNE": {"robot": {"max_reverse_speed": 0.3}},
    "RPP": {"allow_reversing": True, "use_rotate_to_heading": False},
}
PLACES = {
    "door-0.8": [scenes.door(0.8, *approach) for approach in scenes.DOOR_APPROACHES],
    "door-0.9": [scenes.door(0.9, *approach) for approach in scenes.DOOR_APPROACHES],
    "aisle-0.6": [scenes.aisle(0.6)] * 3,
}


def run(scene, name, params, domain):
    """The world afterwards, and the time to arrive or None."""
    controller = CONTROLLERS[name] | (MAY_REVERSE[name] if scene.goal.real < 0 else {})
    options = {"params": params, "costmap": GO1, "laser": True, "camera": True, "domain": domain}
    rig = Rig(scene, {"FollowPath": controller}, **options)
    try:
        rig.wait_until_active()
        began = time.monotonic()
        outcome = rig.follow(timeout=TIME_LIMIT)
        has_arrived = outcome and outcome.status == GoalStatus.STATUS_SUCCEEDED
        return rig.world, time.monotonic() - began if has_arrived else None
    finally:
        rig.close()


def summary(runs):
    worlds, times = zip(*runs, strict=True)
    arrivals = [it for it in times if it]
    return [
        f"{len(arrivals)} of {len(runs)}",
        f"{statistics.mean(arrivals):.1f}" if arrivals else "-",
        f"{max(arrivals):.1f}" if arrivals else "-",
        f"{min(world.wall_gap for world in worlds):.2f}",
        f"{math.degrees(max(world.turned for world in worlds)):.0f}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--places", nargs="+", choices=PLACES, default=PLACES)
    parser.add_argument("--controllers", nargs="+", choices=MAY_REVERSE, default=MAY_REVERSE)
    parser.add_argument(
        "--domain", type=int, default=27, help="ROS_DOMAIN_ID, on this machine only"
    )
    options = parser.parse_args()
    params = find_stock_params() or sys.exit(NO_STOCK_PARAMS)
    print("| place | controller | arrived | mean, s | longest, s | least gap, m | most turned, ° |")
    print("| --- " * 7 + "|")
    for place in options.places:
        for name in options.controllers:
            runs = [run(scene, name, params, options.domain) for scene in PLACES[place]]
            print("|", " | ".join([place, name, *summary(runs)]), "|", flush=True)


if __name__ == "__main__":
    main()
