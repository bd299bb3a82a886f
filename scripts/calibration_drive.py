#!/usr/bin/env python3
"""Drives a robot for a minute, BLIND, so that `brne calibrate` can measure it from a recording.

It goes to and fro along a line of about 2.5 m, only ever forwards, at up to 0.5 m/s and 1 rad/s.
It strays to the side if its turns are not exact. Ctrl-C stops the robot.
"""

import argparse
import signal
import sys
import time

RATE = 20.0
# Ctrl-Z ends the drive too: a suspended program would leave its last command standing.
ENDINGS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)
# These take commands without being the base.
ONLOOKERS = ("rosbag2_recorder", "_ros2cli", "rviz", "rqt")
# Each leg has its seconds, its m/s at the start and at the end, and its rad/s. Slow ramps show the
# least speed, steps show the accelerations, and quick ramps and small steps show the lag.
STOP = (1.8, 0.0, 0.0, 0.0)
SLOW_RAMP = (6.0, 0.0, 0.36, 0.0)
LEGS = [
    (3.0, 0.0, 0.0, 0.0),
    *[SLOW_RAMP, STOP, (2.2, 0.5, 0.5, 0.0), STOP],
    *[(3.1, 0.0, 0.0, 1.0), STOP],
    *[(2.0, 0.5, 0.5, 0.0), (1.2, 0.35, 0.35, 0.0), (1.2, 0.5, 0.5, 0.0), STOP],
    *[(3.1, 0.0, 0.0, -1.0), STOP],
    *[(1.5, 0.0, 0.5, 0.0), (0.8, 0.5, 0.5, 0.0), (1.5, 0.5, 0.0, 0.0), STOP],
    *[(2.0, 0.5, 0.5, 0.0), STOP],
    *[(2.0, 0.0, 0.0, 1.0), (1.2, 0.0, 0.0, -1.0), (1.8, 0.0, 0.0, 1.0)],
    *[(1.2, 0.0, 0.0, 0.5), STOP],
    *[SLOW_RAMP, (1.5, 0.5, 0.5, 0.0)],
    (4.0, 0.0, 0.0, 0.0),
]
DURATION = sum(leg[0] for leg in LEGS)


def command_at(seconds: float) -> tuple[float, float]:
    """The speed and the turn rate, this long after the start."""
    for duration, first, last, turn_rate in LEGS:
        if seconds < duration:
            return first + (last - first) * seconds / duration, turn_rate
        seconds -= duration
    return 0.0, 0.0


def drive(topic: str, is_stamped: bool) -> None:
    # The tests read the legs above on machines that have no ROS.
    import rclpy
    from geometry_msgs.msg import Twist, TwistStamped
    from rclpy.signals import SignalHandlerOptions

    # With its own handlers, rclpy would shut down before the last zeros were sent.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    for ending in ENDINGS:
        signal.signal(ending, signal.default_int_handler)
    node = rclpy.create_node("calibration_drive")
    publisher = node.create_publisher(TwistStamped if is_stamped else Twist, topic, 10)
    kind = "TwistStamped" if is_stamped else "Twist"

    def send(speed: float, turn_rate: float) -> None:
        message = TwistStamped()
        message.header.stamp = node.get_clock().now().to_msg()
        message.twist.linear.x, message.twist.angular.z = speed, turn_rate
        publisher.publish(message if is_stamped else message.twist)
        rclpy.spin_once(node, timeout_sec=0)
        time.sleep(1 / RATE)

    def is_taken() -> bool:
        return any(
            taker.topic_type.endswith(f"/{kind}") and not taker.node_name.startswith(ONLOOKERS)
            for taker in node.get_subscriptions_info_by_topic(publisher.topic_name)
        )

    try:
        start = time.monotonic()
        while (seconds := time.monotonic() - start) < DURATION:
            if seconds > LEGS[0][0] and not is_taken():
                sys.exit(
                    f"nobody takes {kind} on {publisher.topic_name}; see --topic and --stamped"
                )
            send(*command_at(seconds))
    except KeyboardInterrupt:
        sys.exit("stopped before the end of the drive")
    finally:
        for ending in ENDINGS:
            signal.signal(ending, signal.SIG_IGN)
        for _ in range(5):
            send(0.0, 0.0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--topic", default="cmd_vel", help="the base's topic (default: cmd_vel)")
    parser.add_argument("--stamped", action="store_true", help="send TwistStamped, and not Twist")
    own = sys.argv[1 : sys.argv.index("--ros-args")] if "--ros-args" in sys.argv else sys.argv[1:]
    arguments = parser.parse_args(own)
    drive(arguments.topic, arguments.stamped)
