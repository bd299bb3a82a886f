"""What `zed:=true` hands to the ZED wrapper's launch file."""

import atexit
import tempfile
from pathlib import Path
from typing import Any

import brne_launch as common
import brne_sensors as sensors
import yaml

EVERY_NODE = "/**"
# The models that have HD720, the resolution for which `sensor.field_of_view` has its default.
HD720_MODELS = ("zed", "zedm", "zed2", "zed2i")


def wrapper_arguments(arguments: common.Arguments) -> dict[str, str]:
    result = {name: arguments[name] for name in ("camera_model", "camera_name", "use_sim_time")}
    result["ros_params_override_path"] = write(overrides(arguments))
    if not gives_odometry(arguments):
        # Two frames would be called `odom`. These arguments beat any parameter file.
        result |= {"publish_tf": "false", "publish_map_tf": "false"}
    return result


def gives_odometry(arguments: common.Arguments) -> bool:
    return common.camera_topics(arguments)["odom"] == f"/{arguments['camera_name']}/zed_node/odom"


def overrides(arguments: common.Arguments) -> dict[str, Any]:
    """The wrapper takes one file, so ours and the user's become one, in which the user's wins."""
    sections = read(str(common.share() / "launch/zed_wrapper.yaml"))
    ours = sections[EVERY_NODE]["ros__parameters"]
    topics = sensors.input_topics(arguments, uses_zed=True).values()
    camera = f"/{arguments['camera_name']}/zed_node"
    if f"{camera}/body_trk/skeletons" in topics:
        ours["body_tracking"]["bt_enabled"] = True
        ours["object_detection"]["od_enabled"] = f"{camera}/obj_det/objects" in topics
    if arguments["camera_model"] in HD720_MODELS:
        ours["general"] = {"grab_resolution": "HD720"}
    if arguments["zed_params_file"]:
        merge(sections, read(arguments.file("zed_params_file")))
    return sections


def read(path: str) -> dict[str, Any]:
    try:
        sections = yaml.safe_load(Path(path).read_bytes())
    except (OSError, RecursionError, yaml.YAMLError) as error:
        raise RuntimeError(f"{path} cannot be read: {error}") from None
    if not isinstance(sections, dict) or not all(isinstance(it, dict) for it in sections.values()):
        raise RuntimeError(f"{path} is no parameter file: it must start with a node's name or /**")
    return sections


def merge(block: dict[str, Any], later: dict[str, Any]) -> None:
    """A dotted key and a nested one are the same parameter."""
    for key, value in later.items():
        name, _, rest = str(key).partition(".")
        inner = {rest: value} if rest else value
        if isinstance(inner, dict) and isinstance(block.setdefault(name, {}), dict):
            merge(block[name], inner)
        else:
            block[name] = inner


def write(sections: dict[str, Any]) -> str:
    """A file that lasts as long as the launch."""
    with tempfile.NamedTemporaryFile("w", prefix="brne_zed_", suffix=".yaml", delete=False) as file:
        yaml.safe_dump(sections, file, sort_keys=False)
    atexit.register(Path(file.name).unlink, missing_ok=True)
    return file.name
