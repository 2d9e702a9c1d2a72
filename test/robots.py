"""Robots in rclpy that know nothing of the package but its topics."""

import math
import time

import numpy as np
from mapf_planner.msg import Goals, RobotPose, Status
from nav_msgs.msg import Odometry, Path
from plane import odometry, points, pose
from rclpy.qos import qos_profile_sensor_data
from stack import LATCHED

QUICK = {"max_speed": 2.0, "max_turn_rate": 50.0, "release_horizon": 0.6, "settle_time": 0.5}


def next_corner(path, at):
    """The index of the point that a robot on the path drives to next."""

    def gap(i):
        a, step = np.array(path[i - 1]), np.subtract(path[i], path[i - 1])
        share = np.clip((at - a) @ step / max(step @ step, 1e-18), 0, 1)
        return round(math.dist(a + share * step, at), 6)

    return min(range(1, len(path)), key=gap, default=0)


class Robot:
    """Slides along the path that it was last given, at its own speed."""

    def __init__(self, ros, name, place, speed):
        self.name, self.at, self.speed = name, np.array(place[:2], float), speed
        self.path, self.track, self.silent = [], [], False
        self.odom = ros.node.create_publisher(Odometry, f"{name}/odom", qos_profile_sensor_data)

    def follow(self, message):
        path = points(message)
        self.path = path[next_corner(path, self.at) :]

    def step(self, now, seconds):
        while self.path and math.dist(self.path[0], self.at) < 1e-9:
            self.path.pop(0)
        if self.path:
            way = self.path[0] - self.at
            self.at = self.at + way * min(self.speed * seconds / np.hypot(*way), 1)
        self.track.append((now, *self.at))

    def report(self, stamp):
        if not self.silent:
            self.odom.publish(odometry(self.at, stamp))


class Fleet(dict):
    """Robots by name, with the planner's latest word on them."""

    def __init__(self, ros, starts, speeds=None):
        super().__init__()
        self.ros, self.last = ros, time.monotonic()
        self.statuses = ros.listen(Status, "mapf/status")
        for name, place in starts.items():
            self.add(name, place, (speeds or {}).get(name, 0))
        ros.node.create_timer(0.04 if speeds else 0.2, self.step)

    def add(self, name, place, speed):
        self[name] = Robot(self.ros, name, place, speed)
        if speed:
            self.ros.node.create_subscription(
                Path, f"{name}/mapf/released", self[name].follow, LATCHED
            )

    def step(self):
        now, stamp = time.monotonic(), self.ros.node.get_clock().now().to_msg()
        for robot in self.values():
            robot.step(now, min(now - self.last, 0.1))
            robot.report(stamp)
        self.last = now

    def status(self, name):
        latest = self.statuses[-1].robots if self.statuses else []
        return next((r for r in latest if r.robot == name), None)

    def wait(self, state, *names, timeout=30):
        def reached():
            return all((s := self.status(name)) and s.state == state for name in names or self)

        self.ros.until(reached, timeout)

    def send(self, **goals):
        listed = [RobotPose(robot=name, pose=pose(*place)) for name, place in goals.items()]
        self.ros.send("mapf/goals", Goals(goals=listed))

    def arrive(self, timeout=60, **goals):
        def there():
            return all(math.dist(self[n].at, goal[:2]) < 1e-3 for n, goal in goals.items())

        self.ros.until(there, timeout)
        self.wait("arrived", *goals)

    def tracks(self):
        return [np.array(robot.track) for robot in self.values()]
