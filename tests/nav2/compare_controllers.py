"""Runs the crowd scenes with BRNE and with Nav2's own controllers, and prints a Markdown table."""

import argparse
import statistics
import time

import nav2_scenes as scenes
from action_msgs.msg import GoalStatus
from nav2_rig import DISC, Rig

TIME_LIMIT = 35
CRITICS = "Constraint Cost Goal GoalAngle PathAlign PathFollow PathAngle PreferForward"
# The path is resent whole, and by default these two look for the robot only along its first 3 m.
WHOLE_PATH = {"max_robot_pose_search_dist": 20.0}
# Nav2's defaults, and for MPPI the critics and batch of its sample file, at the Go1's speeds.
CONTROLLERS = {
    "BRNE": {"plugin": "brne_nav::BrneController"},
    "RPP": {
        "plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController",
        "desired_linear_vel": 0.5,
        "rotate_to_heading_angular_vel": 1.0,
        **WHOLE_PATH,
    },
    "MPPI": {
        "plugin": "nav2_mppi_controller::MPPIController",
        "batch_size": 2000,
        "vx_max": 0.5,
        "wz_max": 1.0,
        "critics": [f"{name}Critic" for name in CRITICS.split()],
        **WHOLE_PATH,
    },
}
SCENES = {"head-on": scenes.head_on, "crossing": scenes.crossing, "standing": scenes.standing}


def run(scene, controller, domain):
    """The world afterwards, the time to arrive or None, and the commands per second."""
    # Every controller may wait for people as long as it likes.
    server = {"FollowPath": controller, "failure_tolerance": -1.0}
    rig = Rig(scene, server, costmap=DISC, domain=domain)
    try:
        rig.wait_until_active()
        began = time.monotonic()
        outcome = rig.follow(timeout=TIME_LIMIT)
        elapsed = time.monotonic() - began
        rig.world.is_walking = False
        has_arrived = outcome and outcome.status == GoalStatus.STATUS_SUCCEEDED
        return rig.world, elapsed if has_arrived else None, len(rig.commands) / elapsed
    finally:
        rig.close()


def summary(runs):
    worlds, times, rates = zip(*runs, strict=True)
    arrivals = [it for it in times if it]
    return [
        f"{len(arrivals)} of {len(runs)}",
        f"{statistics.mean(arrivals):.1f}" if arrivals else "-",
        str(sum(len(world.touched) for world in worlds)),
        str(sum(len(world.touched_when_seen) for world in worlds)),
        str(sum(len(world.run_into) for world in worlds)),
        f"{statistics.median(world.person_gap for world in worlds):.2f}",
        f"{min(rates):.0f}",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=6)
    parser.add_argument("--scenes", nargs="+", choices=SCENES, default=SCENES)
    parser.add_argument("--controllers", nargs="+", choices=CONTROLLERS, default=CONTROLLERS)
    parser.add_argument(
        "--domain", type=int, default=26, help="ROS_DOMAIN_ID, on this machine only"
    )
    options = parser.parse_args()
    print("| scene | controller | arrived | time, s | collisions | seen | at fault ", end="")
    print("| gap, m | least Hz |")
    print("| --- " * 9 + "|")
    for scene in options.scenes:
        for name in options.controllers:
            seeds = range(options.seeds)
            runs = [run(SCENES[scene](seed), CONTROLLERS[name], options.domain) for seed in seeds]
            print("|", " | ".join([scene, name, *summary(runs)]), "|", flush=True)


if __name__ == "__main__":
    main()
