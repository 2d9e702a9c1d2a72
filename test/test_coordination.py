"""The planner with robots that keep to their releases but not to their stamps."""

import math

import pytest
from diagnostic_msgs.msg import DiagnosticArray
from mapf_planner.srv import Cancel
from plane import room
from robots import QUICK
from std_srvs.srv import Trigger

ONE_DOOR = room((3.8, 0, 4.2, 2.1), (3.8, 2.9, 4.2, 5))


@pytest.mark.parametrize("motion", ["free", "grid"])
def test_robots_at_uneven_speeds_share_a_door(ros, drive, motion):
    starts = {f"r{i}": (1 + 6 * (i % 2), 1 + 1.5 * (i // 2)) for i in range(6)}
    goals = {name: (8 - x, 5 - y) for name, (x, y) in starts.items()}
    speeds = dict(zip(starts, [0.7, 3.0, 1.1, 2.4, 4.0, 0.9], strict=True))
    fleet, _ = drive(ONE_DOOR, starts, speeds, motion=motion)
    fleet.send(**goals)
    ros.until(lambda: any(r.waits_for for r in fleet.statuses[-1].robots))
    goals |= {"r1": (5.5, 4.4), "r4": (2.5, 0.6)}
    fleet.send(r1=goals["r1"], r4=goals["r4"])
    fleet.arrive(**goals)


def test_pause_resume_and_cancel(ros, drive):
    fleet, _ = drive(room(), {"a": (0.5, 1), "b": (0.5, 4)}, {"a": 1.0, "b": 1.0})
    fleet.send(a=(7.5, 1), b=(7.5, 4))
    ros.until(lambda: fleet["a"].at[0] > 1)
    assert ros.call(Trigger, "mapf/pause").success
    fleet.wait("paused")
    ros.spin(0.3)
    stopped = fleet["a"].at
    ros.spin(0.7)
    assert math.dist(fleet["a"].at, stopped) == 0
    assert "ghost" in ros.call(Cancel, "mapf/cancel", robots=["ghost"]).message
    assert ros.call(Cancel, "mapf/cancel", robots=["b"]).success
    assert ros.call(Trigger, "mapf/resume").success
    fleet.arrive(a=(7.5, 1))
    assert fleet.status("b").state == "idle" and fleet["b"].at[0] < 6


def test_others_go_round_a_stalled_robot(ros, drive):
    starts = {"a": (2.5, 2.5), "b": (7.5, 2.5)}
    fleet, _ = drive(room(), starts, {"a": 1e-9, "b": 2.0}, stall_timeout=1)
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics", 10)
    fleet.send(a=(6.5, 2.5), b=(0.5, 2.5))
    fleet.arrive(b=(0.5, 2.5))
    ros.until(lambda: any("stalled" in v.value for d in diagnostics for v in d.status[1].values))
    fleet["a"].speed = 2.0
    fleet.arrive(a=(6.5, 2.5))


def test_a_robot_joins_and_another_leaves(ros, drive):
    fleet, _ = drive(room(), {"a": (1, 1), "b": (1, 4)}, {"a": 2.0, "b": 2.0})
    fleet.add("c", (7, 1), 2.0)
    assert ros.set_parameters("mapf_planner", robots=["a", "c"])[0].successful
    fleet.send(a=(7, 1), c=(1, 1))
    fleet.arrive(a=(7, 1), c=(1, 1))
    assert fleet.status("b") is None


def test_the_planner_restarts_while_robots_drive(ros, drive):
    goals = {"a": (7, 2.5), "b": (1, 2.5)}
    fleet, planner = drive(ONE_DOOR, {"a": goals["b"], "b": goals["a"]}, {"a": 1.0, "b": 0.9})
    fleet.send(**goals)
    ros.until(lambda: fleet["a"].at[0] > 2)
    planner.kill()
    planner.wait()
    ros.start("planner", robots=list(goals), **QUICK)
    ros.until(lambda: fleet.statuses[-1].waiting_for)
    ros.node.create_timer(0.5, lambda: fleet.send(**goals))
    fleet.arrive(**goals)
