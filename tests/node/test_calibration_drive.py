"""The blind drive for `brne calibrate` must never leave a command standing."""

import signal
import sys

import pytest
import rclpy
from geometry_msgs.msg import Twist
from harness import PATIENCE, PROGRAMS, wait_for

DRIVE = PROGRAMS / "calibration_drive.py"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTSTP])
def test_it_ends_with_zeros(run, robot, ending):
    robot.start()
    drive = run(sys.executable, DRIVE)
    robot.wait_for_command(lambda command: not command.is_zero)
    drive.child.send_signal(ending)
    assert drive.child.wait(PATIENCE) == 1 and "stopped before the end" in drive.log
    wait_for(lambda: robot.commands[-1].is_zero, "a zero as the last command")


def test_a_recorder_is_not_taken_for_the_base(run, robot):
    recorder = rclpy.create_node("rosbag2_recorder", context=robot.node.context)
    recorder.create_subscription(Twist, "elsewhere", lambda _: None, 10)
    drive = run(sys.executable, DRIVE, "--topic", "elsewhere")
    assert drive.child.wait(PATIENCE) == 1 and "nobody takes Twist on /elsewhere" in drive.log
    recorder.destroy_node()
