"""The tutorial's parameter file, on the simulated TurtleBot."""

from geometry_msgs.msg import TwistStamped
from harness import PROGRAMS, ROOT


def test_the_turtlebot_reaches_a_goal(run, start_node, make_robot):
    simulated = run(PROGRAMS / "sim_robot", "--turtlebot")
    start_node(ros_args=["--params-file", ROOT / "config/turtlebot3.yaml"])
    user = make_robot(command_type=TwistStamped)
    user.senders.clear()
    user.start().go_to(0.5, 0)
    user.wait_for_status("arrived")
    assert 0.15 < max(command.v for command in user.commands) <= 0.22
    simulated.end()
    assert simulated.child.returncode == 0 and "no collision" in simulated.log
