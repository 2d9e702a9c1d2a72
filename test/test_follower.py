"""The follower's cmd_vel back end, and the simulator."""

import math

import numpy as np
import pytest
from geometry_msgs.msg import Twist, TwistStamped
from nav_msgs.msg import Odometry, Path
from plane import odometry, planar, run_demo, stamped
from stack import LATCHED


def release(ros, *places):
    path = Path(poses=[stamped(*place) for place in places])
    path.header.frame_id = "map"
    ros.send("a/mapf/released", path, LATCHED)


@pytest.mark.parametrize("kind", [Twist, TwistStamped])
def test_it_drives_within_its_limits_and_turns_to_the_goal(ros, kind):
    commands, poses = ros.listen(kind, "a/cmd_vel", 1000), ros.listen(Odometry, "a/odom", 1000)
    stamps = kind is TwistStamped
    ros.start("sim", robots=["a"], starts=[0, 0, 0], real_time_factor=4, stamped_cmd_vel=stamps)
    ros.start("follower", robots=["a"], use_sim_time=True, max_speed=0.5, max_acceleration=0.5)
    publishers = ros.node.get_publishers_info_by_topic
    ros.until(
        lambda: (
            poses and any(p.topic_type.endswith(kind.__name__) for p in publishers("/a/cmd_vel"))
        )
    )
    release(ros, (0, 0), (1.5, 0), (1.5, 1, -2.0))
    ros.until(lambda: math.dist(planar(poses[-1].pose.pose), (1.5, 1, -2.0)) < 0.03)
    speeds = np.array([getattr(c, "twist", c).linear.x for c in commands])
    assert speeds.max() == pytest.approx(0.5)
    # One command may stand for two control periods of 0.05 s.
    assert abs(np.diff(speeds)).max() <= 0.5 * 0.1 + 1e-9
    places = [planar(m.pose.pose) for m in poses]
    assert max(min(abs(y), abs(x - 1.5)) for x, y, _ in places) < 0.03


@pytest.mark.parametrize("cause", ["stale pose", "empty release", "malformed release", "exit"])
def test_it_stops(ros, cause):
    commands = ros.listen(Twist, "a/cmd_vel", 100)
    follower = ros.start("follower", robots=["a"])

    def report():
        # The pose follows the commands, or the follower would stop for that reason.
        place = (sum(c.linear.x for c in commands) * 0.05, 0)
        ros.send("a/odom", odometry(place, ros.node.get_clock().now().to_msg()), listeners=0)

    report()
    timer = ros.node.create_timer(0.05, report)
    release(ros, (0, 0), (50, 0))
    ros.until(lambda: commands and commands[-1].linear.x > 0.29)
    if cause == "stale pose":
        timer.cancel()
    elif cause == "exit":
        assert follower.interrupt() == 0
    else:
        release(ros, *([] if cause == "empty release" else [(0, 0), (math.nan, 0)]))
    ros.until(lambda: commands[-1] == Twist(), timeout=5)


def test_the_demo_passes_with_slow_late_and_noisy_robots(tmp_path):
    faults = ["command_delay:=0.05", "pose_delay:=0.05", "pose_noise:=0.002", "speed_spread:=0.4"]
    arguments = [word for fault in faults for word in ("-p", fault)]
    status, report = run_demo("kinematic", tmp_path, *arguments, SPEED=8)
    assert status == 0
    assert (report["goals_reached"], report["goals_replaced"]) == (8, 4)
    assert report["least_gap_to_robots"] > 0 and report["halts"] == 0
