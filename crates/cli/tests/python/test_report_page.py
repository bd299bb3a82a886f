"""The reports of `brne run`, `bench` and `replay`, opened in a real browser."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
import replay_bags
from playwright.sync_api import expect, sync_playwright

BRNE = os.environ.get("BRNE", Path(__file__).parents[4] / "target/release/brne")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
MARKUP = "</script><img src=x onerror=alert(1)> & co"

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
expect.set_options(timeout=60_000)


def brne(*arguments):
    subprocess.run([BRNE, *arguments], check=True, capture_output=True, timeout=300)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@pytest.fixture
def visit(browser):
    """Opens a report. The test fails if the page errs, or asks for anything but itself."""
    page = browser.new_page(viewport={"width": 1200, "height": 900})
    page.set_default_timeout(60_000)
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", lambda message: message.type != "error" or faults.append(message.text))
    page.on("request", lambda request: request.is_navigation_request() or faults.append(request))

    def open_report(path, fragment=""):
        page.goto(path.as_uri() + fragment)
        return page

    yield open_report
    page.close()
    assert faults == []


@pytest.fixture(scope="module")
def head_on(tmp_path_factory):
    """The report, and the ticks, of a run in which one person walks straight at the robot."""
    folder = tmp_path_factory.mktemp("head_on")
    (folder / "people.csv").write_text("t,id,x,y\n0,1,7,0.1\n10,1,-1,0.1\n")
    episode = {"name": MARKUP, "tracks": "people.csv", "start": [0, 0, 0], "goal": [6, 0]}
    episode |= {"time_limit": 30, "robot_radius": 0.3, "pedestrian_radius": 0.3}
    (folder / "episode.yaml").write_text(json.dumps(episode | {"goal_tolerance": 0.3}))
    report, dump = folder / "run.html", folder / "ticks.jsonl"
    brne("run", folder / "episode.yaml", "--camera", "--report", report, "--dump", dump)
    return report, [json.loads(line) for line in dump.read_text().splitlines()]


def stage(page):
    return page.evaluate("document.getElementById('stage').toDataURL()")


def figures(page, table):
    return [float(text) for text in page.locator(f"{table} td.figure").all_inner_texts()[:2]]


def test_the_slider_shows_what_the_robot_knew_and_did_at_that_time(visit, head_on):
    report, ticks = head_on
    page = visit(report)
    tick = ticks[20]
    page.fill("#slider", "2")
    expect(page.locator("#time")).to_have_text("2.0 s")
    assert page.inner_text("#status") == tick["status"]
    assert page.text_content("#reason") == tick["reason"]
    assert figures(page, "#commands") == pytest.approx(tick["command"], abs=0.006)
    (track,) = tick["tracks"]
    gap = abs(complex(track["x"], track["y"]) - complex(*tick["pose"][:2])) - 0.6
    assert figures(page, "#people")[0] == pytest.approx(gap, abs=0.02)


def test_the_gap_is_from_the_footprint_and_the_side_speed_is_shown(visit, tmp_path):
    (tmp_path / "people.csv").write_text("t,id,x,y\n0,1,0.2,2\n10,1,0.2,2\n")
    episode = {"tracks": "people.csv", "start": [0, 0, 0], "goal": [6, 0], "time_limit": 2}
    (tmp_path / "episode.yaml").write_text(json.dumps(episode))
    omni, report = Path(__file__).parents[4] / "config/go1_omni.yaml", tmp_path / "run.html"
    sidestep = """while read -r _; do echo '{"v": 0, "w": 0, "vy": 0.3}'; done"""
    options = ["--params", omni, "--external", sidestep, "--report", report]
    brne("run", tmp_path / "episode.yaml", *options)
    page = visit(report, "#t=1")
    commanded = page.locator("#commands tbody tr").first.locator("td").all_inner_texts()
    assert commanded == ["commanded", "0.00", "0.00", "0.30"]
    # The last tick is 0.555 m to the left. Half the body is 0.15 m wide, and a person 0.2 m.
    gap = float(page.text_content("#events").split("a gap of ")[1].split()[0])
    assert gap == pytest.approx(2 - 0.555 - 0.15 - 0.2, abs=0.02)


def test_the_keys_step_jump_and_play(visit, head_on):
    report, ticks = head_on
    page, end = visit(report, "#t=1"), ticks[-1]["t"]
    for key, time in [("ArrowRight", 1.1), ("Shift+ArrowRight", 2.1), ("End", end), ("Home", 0)]:
        page.keyboard.press(key)
        expect(page.locator("#time")).to_have_text(f"{time:.1f} s")
    page.keyboard.press("n")
    assert page.inner_text("#time") in page.locator("#events button").all_text_contents()[1:]
    page.select_option("#speed", "20")
    page.keyboard.press("Space")
    expect(page.locator("#time")).to_have_text(f"{end:.1f} s")
    expect(page.locator("#play")).to_have_attribute("aria-pressed", "false")


def test_every_layer_is_drawn_and_can_be_hidden(visit, head_on):
    page = visit(head_on[0])
    assert page.locator("#layers button").count() == 9

    def shows_at(time, key):
        page.fill("#slider", time)
        with_layer = stage(page)
        page.keyboard.press(key)
        without = stage(page)
        page.keyboard.press(key)
        return with_layer != without

    # The camera misses some frames, and a person joins the game only when they matter.
    for key in "123456789":
        assert any(shows_at(time, key) for time in ("2.5", "2", "1.5", "3", "1")), key


def test_furniture_obstacles_and_each_sensors_view_are_layers(visit, tmp_path):
    (tmp_path / "nobody.csv").write_text("t,id,x,y\n")
    episode = {"tracks": "nobody.csv", "start": [0, 0, 0], "goal": [4, 0], "time_limit": 2}
    episode |= {"furniture": [{"at": [2.5, 0], "size": [0.5, 0.5]}]}
    (tmp_path / "episode.yaml").write_text(json.dumps(episode))
    brne("run", tmp_path / "episode.yaml", "--report", tmp_path / "run.html")
    page = visit(tmp_path / "run.html", "#t=1")
    for label in ["on no map", "sensed obstacles", "view of laser", "view of depth"]:
        with_layer = stage(page)
        page.locator("#layers button", has_text=label).click()
        assert stage(page) != with_layer, label


def test_the_theme_follows_the_system_and_the_key(visit, head_on):
    page = visit(head_on[0])
    light = stage(page)
    page.emulate_media(color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert stage(page) != light
    page.keyboard.press("t")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")


def test_a_name_full_of_markup_stays_text_and_a_phone_needs_no_sideways_scrolling(visit, head_on):
    page = visit(head_on[0])
    assert MARKUP in page.inner_text("h1")
    assert page.locator("img").count() == 0
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_suite_shows_its_tables_and_plots(visit, tmp_path):
    brne("bench", "convergence", "--trials", "2", "--report", tmp_path / "suite.html")
    page = visit(tmp_path / "suite.html")
    assert page.locator("section.card tbody tr").count() > 0
    assert page.locator("figure polyline").count() > 0
    assert "NaN" not in page.inner_html("main")


def test_a_replay_shows_the_recorded_command_and_both_parameter_sets(visit, tmp_path):
    bag, other = replay_bags.walk(), tmp_path / "slow.yaml"
    for tick in range(30):
        bag.add(tick / 10, "/cmd_vel", replay_bags.twist(0.37, -0.21))
    other.write_text("/**: {ros__parameters: {robot.max_speed: 0.25}}")
    brne("replay", bag.write(tmp_path / "bag"), "--out", tmp_path / "out", "--compare", other)
    page = visit(tmp_path / "out/report.html", "#t=2")
    assert "open-loop" in page.locator(".notice:visible").first.inner_text().lower()
    expect(page.locator("#commands tbody tr")).to_have_count(3)
    recorded = page.locator("#commands tbody tr").last.locator("td").all_text_contents()
    assert recorded == ["recorded cmd_vel", "0.37", "0.00", "-0.21"]
    assert page.locator("#parameters td").all_text_contents() == ["robot.max_speed", "0.5", "0.25"]
    assert figures(page, "#commands")[0] > 0.25
    page.keyboard.press("]")
    expect(page.locator("#time")).to_have_text("2.0 s")
    assert figures(page, "#commands")[0] <= 0.25
