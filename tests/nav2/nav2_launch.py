"""One of the package's Nav2 launch files, running in a ROS domain on this machine only."""

import itertools
import os
import signal
import subprocess
import tempfile
from pathlib import Path

import yaml
from ament_index_python import get_package_share_directory

# rclpy leaves a closed rig's publishers in the graph for a while, so the next takes another domain.
DOMAINS = itertools.cycle(range(16, 26))
ACTIVE = "Managed nodes are active"


def shipped(name):
    return Path(get_package_share_directory("brne_nav"), "config", name)


def keep_ros_on_this_machine():
    """No command of a test may reach a real robot."""
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ.pop("ROS_STATIC_PEERS", None)


class Launch(subprocess.Popen):
    def __init__(self, file, params, arguments, domain):
        keep_ros_on_this_machine()
        self.folder = tempfile.TemporaryDirectory()
        params_file, self.log_file = (Path(self.folder.name, it) for it in ("params.yaml", "log"))
        params_file.write_text(yaml.safe_dump(params))
        command = ["ros2", "launch", "brne_nav", file, f"params_file:={params_file}", *arguments]
        settings = {"ROS_DOMAIN_ID": str(domain), "ROS_LOG_DIR": self.folder.name}
        settings |= {"PYTHONUNBUFFERED": "1", "TMPDIR": self.folder.name}
        # A shell's background job ignores SIGINT, and `ros2 launch` would inherit that.
        command = ["env", "--default-signal=INT", *command]
        with self.log_file.open("w") as log:
            super().__init__(
                command, env=os.environ | settings, stdout=log, stderr=log, start_new_session=True
            )

    def log(self):
        return self.log_file.read_text()

    def has_come_up_or_failed(self):
        return ACTIVE in self.log() or self.poll() is not None

    def close(self):
        """Returns the log."""
        self.send_signal(signal.SIGINT)
        try:
            self.wait(timeout=30)
        except subprocess.TimeoutExpired:
            os.killpg(self.pid, signal.SIGKILL)
        log = self.log()
        self.folder.cleanup()
        return log
