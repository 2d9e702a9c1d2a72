"""A stand-in for Nav2's controller server, with the habits that version 1.3.13 shows."""

import math

import numpy as np
import rclpy
from builtin_interfaces.msg import Time
from nav2_msgs.action import FollowPath
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

TF_ERROR = 102
TOLERANCE = "general_goal_checker.xy_goal_tolerance"
# Of nav2_bringup's parameter file.
STOCK = {
    "controller_plugins": ["FollowPath"],
    "goal_checker_plugins": ["general_goal_checker"],
    TOLERANCE: 0.25,
    "general_goal_checker.stateful": True,
    "FollowPath.plugin": "nav2_mppi_controller::MPPIController",
    "FollowPath.GoalCritic.threshold_to_consider": 1.4,
    "FollowPath.PathAlignCritic.offset_from_furthest": 20,
}


def until_within(at, path, tolerance):
    """The part of a path before it first comes within the tolerance of its end."""
    for i, corner in enumerate(path):
        for point in np.linspace(path[i - 1] if i else at, corner, 20):
            if math.dist(point, path[-1]) < tolerance:
                return [*path[:i], point]
    return path


class Controller:
    """Drives one robot.

    - A new goal aborts the last, and takes over without a stop.
    - A goal succeeds as soon as the robot is within the tolerance of its last pose.
    - Its clock is not the follower's, so it cannot transform a pose that has a stamp.
    - Its plugins' parameters exist only once it is configured.
    """

    def __init__(self, ros, robot, rejections=0):
        self.ros, self.robot, self.rejections = ros, robot, rejections
        self.paths, self.endings, self.goal, self.ended = [], [], None, None
        self.node = rclpy.create_node(
            "controller_server", namespace=robot.name, context=ros.context
        )
        ros.executor.add_node(self.node)
        self.server = ActionServer(
            self.node,
            FollowPath,
            "follow_path",
            self.execute,
            callback_group=ReentrantCallbackGroup(),
            goal_callback=self.consider,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )
        self.node.create_timer(0.02, self.watch)

    def configure(self, parameters):
        self.node.declare_parameters("", list(parameters.items()))
        return self

    def consider(self, _):
        self.rejections -= 1
        return GoalResponse.REJECT if self.rejections >= 0 else GoalResponse.ACCEPT

    async def execute(self, goal):
        self.end("replaced")
        self.paths.append(goal.request)
        if goal.request.path.poses[-1].header.stamp != Time():
            goal.abort()
            return FollowPath.Result(error_code=TF_ERROR)
        self.goal, self.ended = goal, Future(executor=self.ros.executor)
        self.drive(goal.request.path)
        ending = await self.ended
        {"succeeded": goal.succeed, "cancelled": goal.canceled}.get(ending, goal.abort)()
        return FollowPath.Result()

    def drive(self, path):
        self.robot.follow(path)
        tolerance = self.node.get_parameter_or(TOLERANCE).value or 0
        self.robot.path = until_within(self.robot.at, self.robot.path, tolerance)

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
