"""The follower's nav2 back end, against an rclpy server with FollowPath's interface."""

import math

import numpy as np
from builtin_interfaces.msg import Time
from nav2_msgs.action import FollowPath
from plane import RADIUS, closest_approach, points, room
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from robots import Fleet
from stack import LATCHED
from std_srvs.srv import Trigger


class Controller:
    """Acts as Nav2's server does: a new goal aborts the last, and takes over without a stop."""

    def __init__(self, ros, robot, rejections=0):
        self.ros, self.robot, self.rejections = ros, robot, rejections
        self.paths, self.endings, self.goal, self.ended = [], [], None, None
        self.server = ActionServer(
            ros.node,
            FollowPath,
            f"{robot.name}/follow_path",
            self.execute,
            callback_group=ReentrantCallbackGroup(),
            goal_callback=self.consider,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        ros.node.create_timer(0.02, self.watch)

    def consider(self, _):
        self.rejections -= 1
        return GoalResponse.REJECT if self.rejections >= 0 else GoalResponse.ACCEPT

    async def execute(self, goal):
        self.end("replaced")
        self.goal, self.ended = goal, Future(executor=self.ros.executor)
        self.paths.append(goal.request)
        self.robot.follow(goal.request.path)
        ending = await self.ended
        {"succeeded": goal.succeed, "cancelled": goal.canceled}.get(ending, goal.abort)()
        return FollowPath.Result()

    def end(self, how):
        if self.goal:
            self.goal, self.robot.path = None, []
            self.endings.append(how)
            self.ended.set_result(how)

    def watch(self):
        if self.goal and self.goal.is_cancel_requested:
            self.end("cancelled")
        elif not self.robot.path:
            self.end("succeeded")


def start(ros, starts):
    fleet = Fleet(ros, starts, speeds={"": 0})
    for robot in fleet.values():
        robot.speed = 1.2
    ros.start("planner", robots=list(starts), max_speed=1.2, release_horizon=1.5)
    follower = ros.start("follower", robots=list(starts), backend="nav2", controller_id="Own")
    ros.send("map", room((3.8, 0, 4.2, 2.1), (3.8, 2.9, 4.2, 5)), LATCHED)
    fleet.wait("idle")
    return fleet, follower


def test_stretches_are_dense_loop_free_and_extended_on_the_way(ros):
    goals = {"a": (7, 2.5), "b": (1, 2.5)}
    fleet, _ = start(ros, {"a": goals["b"], "b": goals["a"]})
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
