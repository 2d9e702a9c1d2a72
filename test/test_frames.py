"""Poses and goals that come through tf."""

import math

import pytest
from nav_msgs.msg import Path
from plane import odometry, planar, room, stamped, transform
from robots import Fleet
from stack import LATCHED
from tf2_msgs.msg import TFMessage

# Each robot's odom frame in the map. A robot at (1, 0) in its own is then at PLACES.
ORIGINS = {"a": (1, 1, math.pi / 2), "b": (7, 4, math.pi)}
PLACES = {"a": (1, 2), "b": (6, 4)}


@pytest.mark.parametrize("layout", ["own trees", "shared tree", "odometry"])
def test_poses_and_goals_are_transformed(ros, layout):
    fleet = Fleet(ros, {})
    paths = {name: ros.listen(Path, f"{name}/mapf/path") for name in ORIGINS}
    source = "odom" if layout == "odometry" else "tf"
    ros.start("planner", robots=list(ORIGINS), pose_source=source, stall_timeout=1000)
    ros.send("map", room(), LATCHED)

    def frame(name, plain):
        return plain if layout == "own trees" else f"{name}/{plain}"

    def topic(name, plain):
        return f"{name}/{plain}" if layout == "own trees" else f"/{plain}"

    def report():
        now = ros.node.get_clock().now().to_msg()
        for name in ORIGINS:
            if layout == "odometry":
                ros.send(f"{name}/odom", odometry((1, 0), now, frame(name, "odom")), listeners=0)
            else:
                moved = transform(frame(name, "odom"), frame(name, "base_link"), (1, 0), now)
                ros.send(topic(name, "tf"), TFMessage(transforms=[moved]), listeners=0)

    report()
    ros.node.create_timer(0.1, report)
    ros.until(lambda: fleet.status("a") and "tf does not join" in fleet.status("a").reason)
    assert fleet.status("a").state == "no_pose"
    now = ros.node.get_clock().now().to_msg()
    for name, origin in ORIGINS.items():
        placed = TFMessage(transforms=[transform("map", frame(name, "odom"), origin, now)])
        ros.send(topic(name, "tf_static"), placed, LATCHED)
    fleet.wait("idle", *ORIGINS)
    ros.send("a/mapf/goal", stamped(3, -2, 0.5, frame("a", "odom")))
    ros.until(lambda: all(paths.values()))
    for name, place in PLACES.items():
        assert planar(paths[name][-1].poses[0].pose)[:2] == pytest.approx(place)
    assert planar(paths["a"][-1].poses[-1].pose) == pytest.approx((3, 4, math.pi / 2 + 0.5))
