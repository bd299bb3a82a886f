import pytest

pytest.register_assert_rewrite("nav2_checks")


@pytest.fixture
def start():
    """Starts rigs, and closes them after the test."""
    # This file is read even where Nav2 is not installed.
    from nav2_rig import Rig

    rigs = []

    def start(scene, server=None, *, wait=True, **options):
        rigs.append(Rig(scene, server, **options))
        if wait:
            rigs[-1].wait_until_active()
        return rigs[-1]

    yield start
    for rig in rigs:
        log = rig.close()
        print(log)
        assert "process has died" not in log
