"""Poses that cannot be trusted, and odd ones that can, in the planner and the follower."""

import math
import re

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Twist
from nav_msgs.msg import Path
from plane import grid, odometry, planar, room, transform
from robots import Fleet
from rovers import STEP, Rovers, stamp
from stack import LATCHED
from tf2_msgs.msg import TFMessage


def shifted(seconds):
    return lambda place, now: (place, now + seconds)


def frozen(restamp):
    first = []

    def tell(place, now):
        first[:] = first or (place, now)
        return first[0], now if restamp else first[1]

    return tell


def delayed(seconds):
    queue = []

    def tell(place, now):
        queue.append((place, now))
        return queue.pop(0) if len(queue) > round(seconds / STEP) else None

    return tell


@pytest.mark.parametrize("source", ["odom", "tf"])
def test_a_robot_with_a_bad_pose_stops_says_why_and_rejoins(ros, source):
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics", 10)
    released = ros.listen(Path, "late/mapf/released")
    rovers = Rovers(ros, source, ["repeats", "late", "lost", "restamps", "held"])
    rovers.set_off(2.5)
    working, began = rovers["late"].wheels, {name: r.x for name, r in rovers.items()}
    rovers["repeats"].wheels, rovers["restamps"].wheels = frozen(False), frozen(True)
    rovers["late"].wheels, rovers["lost"].localiser = delayed(1), lambda *_: None
    rovers["held"].held = True
    rovers.run(2)
    rovers["held"].tries = 0
    states = {"repeats": "silent", "late": "silent", "lost": "silent", "restamps": "stalled"}
    rovers.until(lambda: all(rovers.state(name) == state for name, state in states.items()))
    rovers.run(3)

    for name, seconds in {"repeats": 0.8, "late": 0.8, "lost": 5.6, "restamps": 1.3}.items():
        assert rovers[name].x - began[name] < 0.3 * seconds
    assert all(r.command.linear.x == 0 for r in rovers.values())
    assert rovers["held"].tries > 0 and not released[-1].poses
    wheels = 'from "odom" to "base_link"' if source == "tf" else "odom"
    for name, words in {
        "repeats": rf"{wheels} is \d+\.\d s old",
        "late": rf"{wheels} comes [01]\.\d s late",
        "lost": r'from "map" to "odom" is \d+\.\d s old',
    }.items():
        assert re.search(words, rovers.fleet.status(name).reason)
    assert re.search(rf"repeats stands still: .*{wheels} is", rovers.follower.log())
    rovers.until(
        lambda: any(
            v.key == "held" and "safety stop" in v.value
            for d in diagnostics
            for v in d.status[0].values
        )
    )

    for rover in rovers.values():
        rover.wheels, rover.localiser, rover.held = working, working, False
    rovers.wait("arrived")
    assert all(math.hypot(r.x - 2.5, r.y) < 0.06 for r in rovers.values())


@pytest.mark.parametrize("source", ["odom", "tf"])
def test_odd_clocks_rare_corrections_and_a_pause_stop_no_robot(ros, source):
    shifts = {"behind": -3600, "ahead": 3600, "skewed": -0.3}
    rovers = Rovers(ros, source, [*shifts, "unstamped", "amcl", "rare"])
    for name, shift in shifts.items():
        rovers[name].wheels = rovers[name].localiser = shifted(shift)
    rovers["unstamped"].wheels = lambda place, _: (place, 0)
    rovers["amcl"].localiser = shifted(1)
    rovers["rare"].localiser = lambda place, now: round(now / STEP) % 80 == 0 and (place, now)
    rovers.set_off(2.5)
    heard, logged = len(rovers.fleet.statuses), len(rovers.follower.log())
    ros.spin(2.5)
    rovers.step()
    assert all(r.command != Twist() for r in rovers.values())
    rovers.wait("arrived")
    seen = {r.state for status in rovers.fleet.statuses[heard:] for r in status.robots}
    assert seen <= {"driving", "waiting", "arrived"}
    assert "stands still" not in rovers.follower.log()[logged:]


def test_bad_and_older_transforms_are_dropped(ros):
    fleet, paths = Fleet(ros, {}), ros.listen(Path, "a/mapf/path")
    planner = ros.start("planner", robots=["a"], pose_source="tf")
    ros.send("map", room(), LATCHED)

    def report():
        now = ros.node.get_clock().now().nanoseconds / 1e9
        links = [
            transform("map", "a/odom", (1, 1), stamp(now)),
            transform("a/odom", "a/base_link", (1, 0), stamp(now)),
            transform("map", "a/odom", (5, 3), stamp(now - 0.2)),
            transform("map", "map", (1, 0), stamp(now)),
            transform("a/base_link", "map", (1, 0), stamp(now)),
        ]
        ros.send("/tf", TFMessage(transforms=links), listeners=0)

    ros.node.create_timer(0.05, report)
    fleet.wait("idle", "a")
    fleet.send(a=(6, 1))
    ros.until(lambda: paths)
    assert planar(paths[0].poses[0].pose)[:2] == pytest.approx((2, 1))
    assert planner.log().count("its own parent") == planner.log().count("closes a loop") == 1


def test_likely_mistakes_in_the_set_up_are_named(ros):
    planner = ros.start("planner", robots=["a", "b"])
    ros.send("map", grid(np.zeros((50, 80)), origin=(0, -2, 0.5)), LATCHED)

    def report():
        for name in "ab":
            now = ros.node.get_clock().now().to_msg()
            ros.send(f"{name}/odom", odometry((0, 0), now, frame=""), listeners=0)

    ros.node.create_timer(0.05, report)
    causes = ["a/odom names no frame", "each odometry starts at zero", "AMCL"]
    ros.until(lambda: all(re.search(f"WARN.*{cause}", planner.log()) for cause in causes))
