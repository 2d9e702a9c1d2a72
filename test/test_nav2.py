"""The follower's nav2 back end, against an rclpy server with FollowPath's interface."""

import math

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from controller_server import STOCK, TOLERANCE, Controller
from diagnostic_msgs.msg import DiagnosticArray
from nav_msgs.msg import Path
from plane import RADIUS, closest_approach, points, room
from rclpy.parameter import Parameter
from robots import Fleet
from stack import LATCHED
from std_srvs.srv import Trigger


def start(ros, starts, controller_id="", **planner):
    fleet = Fleet(ros, starts, speeds={"": 0})
    for robot in fleet.values():
        robot.speed = 1.2
    ros.start("planner", robots=list(starts), max_speed=1.2, release_horizon=1.5, **planner)
    follower = ros.start(
        "follower", robots=list(starts), backend="nav2", controller_id=controller_id
    )
    ros.send("map", room((3.8, 0, 4.2, 2.1), (3.8, 2.9, 4.2, 5)), LATCHED)
    fleet.wait("idle")
    return fleet, follower


def test_stretches_are_dense_loop_free_and_extended_on_the_way(ros):
    goals = {"a": (7, 2.5), "b": (1, 2.5)}
    fleet, _ = start(ros, {"a": goals["b"], "b": goals["a"]}, controller_id="Own")
    controllers = [Controller(ros, robot) for robot in fleet.values()]
    fleet.send(**goals)
    fleet.arrive(**goals)
    assert closest_approach(fleet.tracks()) >= 2 * RADIUS
    for controller in controllers:
        assert "cancelled" not in controller.endings and controller.endings.count("replaced") >= 3
        for request in controller.paths:
            assert (request.controller_id, request.path.header.frame_id) == ("Own", "map")
            assert request.path.header.stamp == request.path.poses[-1].header.stamp == Time()
            path = np.array(points(request.path))
            assert np.hypot(*np.diff(path, axis=0).T).max(initial=0) <= 0.051
            # The controller would end early if the path passed its end.
            assert all(math.dist(p, path[-1]) > 0.25 for p in path[:-12])


def test_a_late_server_a_rejection_and_an_abort_are_survived(ros):
    fleet, follower = start(ros, {"a": (1, 1)})
    fleet.send(a=(7, 4))
    ros.until(lambda: "has no server" in follower.log())
    controller = Controller(ros, fleet["a"], rejections=2)
    ros.until(lambda: fleet["a"].at[0] > 2)
    controller.end("aborted")
    fleet.arrive(a=(7, 4))
    assert "rejected" in follower.log()


def test_a_pause_and_the_followers_exit_cancel_the_goal(ros):
    fleet, follower = start(ros, {"a": (0.5, 2.5)})
    fleet["a"].speed = 0.3
    controller = Controller(ros, fleet["a"])
    fleet.send(a=(7, 2.5))
    ros.until(lambda: controller.goal)
    ros.call(Trigger, "mapf/pause")
    ros.until(lambda: "cancelled" in controller.endings)
    ros.call(Trigger, "mapf/resume")
    ros.until(lambda: controller.goal)
    follower.terminate()
    ros.until(lambda: controller.endings.count("cancelled") == 2)
    ros.until(lambda: follower.poll() is not None)
    assert follower.returncode == 0


def farthest_past(controller, releases):
    """How far from the end of any release the controller was ever sent."""
    ends = [points(release)[-1] for release in releases if release.poses]
    return max(min(math.dist(points(r.path)[-1], end) for end in ends) for r in controller.paths)


@pytest.mark.parametrize("motion", ["free", "grid"])
def test_robots_that_stop_a_stock_tolerance_short_still_pass_and_arrive(ros, motion):
    goals = {"a": (5.5, 2.5), "b": (2.5, 2.5)}
    # Only the planner is told the margin.
    fleet, _ = start(ros, {"a": goals["b"], "b": goals["a"]}, safety_margin=0.3, motion=motion)
    controllers = {name: Controller(ros, robot).configure(STOCK) for name, robot in fleet.items()}
    releases = {name: ros.listen(Path, f"{name}/mapf/released") for name in fleet}
    fleet.send(**goals)
    fleet.wait("arrived", timeout=90)
    assert closest_approach(fleet.tracks()) >= 2 * RADIUS
    for name, goal in goals.items():
        assert math.dist(fleet[name].at, goal) <= 0.15
        assert 0.1 < farthest_past(controllers[name], releases[name]) < 0.15


def test_a_tolerance_too_wide_for_the_margin_is_named_and_never_made_up_for(ros):
    fleet, follower = start(ros, {"a": (1, 1)}, safety_margin=0.1)
    controller = Controller(ros, fleet["a"]).configure(STOCK)
    releases = ros.listen(Path, "a/mapf/released")
    fleet.send(a=(2.5, 1))
    ros.until(lambda: "lower its goal checker's xy_goal_tolerance" in follower.log())
    assert farthest_past(controller, releases) < 0.05
    controller.node.set_parameters([Parameter(TOLERANCE, value=0.02)])
    fleet.wait("arrived")


@pytest.mark.parametrize("fault", ["succeeds early", "hangs"])
def test_the_path_is_sent_until_the_robots_own_pose_has_arrived(ros, fault):
    fleet, _ = start(ros, {"a": (1, 1)}, safety_margin=0.3)
    controller = Controller(ros, fleet["a"])
    drive, goal = controller.drive, (2, 1)

    def drive_wrongly_once(path):
        drive(path)
        if math.dist(points(path)[-1], goal) < 1e-6:
            controller.drive = drive
            # Drifting odometry ends a goal 16 cm short. A goal that hangs is never driven.
            fleet["a"].path = [(1.84, 1)]
            fleet["a"].speed = 0 if fault == "hangs" else 1.2
            faulty.append(len(controller.paths))

    faulty, controller.drive = [], drive_wrongly_once
    fleet.send(a=goal)
    ros.until(lambda: faulty and len(controller.paths) > faulty[0])
    fleet["a"].speed = 1.2
    fleet.wait("arrived")
    ros.until(lambda: not controller.goal)
    ros.spin(1.5)
    sent = len(controller.paths)
    ros.spin(1.5)
    assert len(controller.paths) == sent


def test_stock_settings_are_named_before_any_goal_and_until_they_are_changed(ros):
    fleet, follower = start(ros, {"a": (1, 1)}, safety_margin=0.3)
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics", 10)

    def advice():
        own = [s for d in diagnostics for s in d.status if s.name == "mapf_follower: robots"]
        return "".join(v.value for s in own[-1:] for v in s.values if v.key == "a")

    controller = Controller(ros, fleet["a"])
    ros.spin(2.5)
    assert not advice()
    controller.configure(STOCK)
    ros.until(lambda: f"set {TOLERANCE} to 0.05 (it is 0.25)" in advice())
    assert "FollowPath.GoalCritic.threshold_to_consider to 0.4" in follower.log()
    controller.node.set_parameters([Parameter(TOLERANCE, value=0.05)])
    ros.until(lambda: TOLERANCE not in advice())
    assert "RotationShimController" in advice()
