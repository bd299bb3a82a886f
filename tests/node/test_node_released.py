"""The executables' flags and the node's topics and services, as `tests/released` records them."""

import sys

from harness import PROGRAMS, ROOT, wait_for

sys.path.insert(0, str(ROOT / "tests/released"))
from releases import assert_takes_its_flags, each_entry, each_release, surface


@each_entry("executables")
def test_an_executable_takes_its_flags_with_the_same_defaults(name, entry, domain, monkeypatch):
    monkeypatch.setenv("ROS_DOMAIN_ID", str(domain))
    assert_takes_its_flags([PROGRAMS / name], entry)


@each_release
def test_the_node_keeps_its_topics_and_services(release, robot, start_node):
    released, graph = surface(release)["node"], robot.node
    start_node("use_sim_time:=true", ros_args=["-r", "__ns:=/go1"])
    node = (released["name"], "/go1")
    wait_for(lambda: node in graph.get_node_names_and_namespaces(), f"the node {node}")
    queries = {
        "subscribes": graph.get_subscriber_names_and_types_by_node,
        "publishes": graph.get_publisher_names_and_types_by_node,
        "serves": graph.get_service_names_and_types_by_node,
    }

    def missing():
        found = {role: dict(query(*node)) for role, query in queries.items()}
        return [
            (role, name, type_name)
            for role in queries
            for name, type_name in released[role].items()
            if type_name not in found[role].get(name, [])
        ]

    wait_for(lambda: not missing(), missing)
