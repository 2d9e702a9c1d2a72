"""Wheeled robots under the follower, on a simulated clock, whose poses can be made to go wrong."""

import math
import time

from geometry_msgs.msg import Twist
from plane import odometry, room, transform
from rclpy.time import Time
from robots import Fleet
from rosgraph_msgs.msg import Clock
from stack import LATCHED
from tf2_msgs.msg import TFMessage

STEP = 0.05


def stamp(seconds):
    return Time(nanoseconds=round(seconds * 1e9)).to_msg()


class Rover:
    """Drives along its own lane. Its odometry starts at zero, and a localiser places that."""

    def __init__(self, ros, name, lane, source):
        self.ros, self.name, self.lane, self.source = ros, name, lane, source
        self.x = self.y = self.yaw = 0.0
        self.command, self.commanded, self.tries = Twist(), False, 0
        # Each makes (place, stamp), or None to send nothing, of the true ones.
        self.wheels = self.localiser = lambda place, now: (place, now)
        self.held = False
        ros.node.create_subscription(Twist, f"{name}/cmd_vel", self.obey, 10)

    def obey(self, command):
        self.command, self.commanded = command, True
        self.tries += command.linear.x == 0 != command.angular.z

    def step(self, now):
        if not self.held:
            self.yaw += self.command.angular.z * STEP
            self.x += self.command.linear.x * STEP * math.cos(self.yaw)
            self.y += self.command.linear.x * STEP * math.sin(self.yaw)
        self.commanded, links = False, []
        if told := self.localiser((1, self.lane), now):
            links.append(transform("map", "odom", told[0], stamp(told[1])))
        if told := self.wheels((self.x, self.y, self.yaw), now):
            if self.source == "tf":
                links.append(transform("odom", "base_link", told[0], stamp(told[1])))
            else:
                message = odometry(told[0], stamp(told[1]), "odom")
                self.ros.send(f"{self.name}/odom", message, listeners=0)
        self.ros.send(f"{self.name}/tf", TFMessage(transforms=links), listeners=0)


class Rovers(dict):
    """Rovers by name, with a planner and a follower."""

    def __init__(self, ros, source, names):
        super().__init__({n: Rover(ros, n, 0.5 + 0.65 * i, source) for i, n in enumerate(names)})
        self.ros, self.fleet, self.steps = ros, Fleet(ros, {}), 100_000
        common = {"robots": names, "pose_source": source, "use_sim_time": True}
        self.planner, self.follower = (ros.start(n, **common) for n in ("planner", "follower"))
        ros.send("map", room(), LATCHED)

    def state(self, name):
        return (status := self.fleet.status(name)) and status.state

    def step(self):
        """The clock waits for the commands of moving robots, so a busy computer changes nothing."""
        self.steps += 1
        for rover in self.values():
            rover.step(self.steps * STEP)
        self.ros.send("/clock", Clock(clock=stamp(self.steps * STEP)), listeners=2)
        self.ros.spin(STEP / 10)
        patience = time.monotonic() + 1
        moving = [r for r in self.values() if r.command != Twist()]
        self.ros.until(lambda: all(r.commanded for r in moving) or time.monotonic() > patience)

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def until(self, condition):
        self.ros.until(lambda: self.step() or condition(), timeout=120)

    def wait(self, state):
        self.until(lambda: all(self.state(name) == state for name in self))

    def set_off(self, distance):
        self.wait("idle")
        self.fleet.send(**{name: (1 + distance, r.lane) for name, r in self.items()})
        self.until(lambda: all(r.x > 0.3 for r in self.values()))
