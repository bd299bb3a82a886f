import pytest
from harness import PROGRAMS, Process, Robot, free_domain


@pytest.fixture
def domain():
    with free_domain() as number:
        yield number


@pytest.fixture
def run(domain, tmp_path):
    """Starts a command, and ends it after the test."""
    processes = []

    def start(*command):
        processes.append(Process([str(word) for word in command], tmp_path, domain))
        return processes[-1]

    yield start
    for process in processes:
        process.end()
        print(process.log)


@pytest.fixture
def start_node(run):
    """Starts the node with `KEY:=VALUE` parameters."""

    def start(*settings, ros_args=(), program=PROGRAMS / "brne_node"):
        assignments = [word for setting in settings for word in ("-p", setting)]
        return run(program, "--ros-args", *ros_args, *assignments)

    return start


@pytest.fixture
def make_robot(domain):
    """Makes robots, and checks in the end that every command was within the Go1's limits."""
    robots = []

    def make(**options):
        robots.append(Robot(domain, **options))
        return robots[-1]

    yield make
    for robot in robots:
        robot.close()
    for robot in robots:
        for command in robot.commands:
            assert -robot.max_reverse_speed <= command.v <= 0.5 and abs(command.w) <= 1.0, command
            assert abs(command.side) <= robot.max_side_speed, command


@pytest.fixture
def robot(make_robot):
    """Not yet started, so that a test can change it first."""
    return make_robot()


@pytest.fixture
def driving(robot, start_node):
    """The node, with `robot` under way to a distant goal."""
    node = start_node()
    robot.start().go_to(100, 0)
    robot.wait_until_driving()
    return node
