"""Robots with a size and limits of their own, by the parameters <robot>.<key>."""

import numpy as np
import pytest
from geometry_msgs.msg import Twist
from nav_msgs.msg import Path
from plane import clearance, closest_approach, ends_at, room, stamped, timed
from robots import Fleet
from stack import LATCHED

# The gap is 0.5 m wide, and the only way from one half to the other.
ONE_GAP = room((3.8, 0, 4.2, 2.2), (3.8, 2.7, 4.2, 5))


def top_speed(path):
    steps = np.diff(timed(path), axis=0)
    steps = steps[steps[:, 0] > 0.01]
    return (np.hypot(steps[:, 1], steps[:, 2]) / steps[:, 0]).max()


@pytest.mark.parametrize("name", ["planner", "follower"])
def test_an_argument_beats_the_fleet_file_and_only_limits_change(ros, name):
    file = ros.folder / "fleet.yaml"
    file.write_text(
        "robots:\n"
        "  - {name: a, start: [1, 1], robot_radius: 0.15, max_speed: 0.8}\n"
        "  - {name: b, start: [3, 1]}\n"
    )
    ros.start(name, fleet_file=file, **{"a.max_speed": 0.6, "b.max_acceleration": 0.4})
    node = f"mapf_{name}"
    found = ros.parameters(node)
    keys = ["a.robot_radius", "a.max_speed", "b.max_acceleration", "b.max_speed"]
    assert [found[key] for key in keys] == [0.15, 0.6, 0.4, 0]
    wanted = {"a.max_speed": 0.2, "a.robot_radius": 0.3, "b.max_speed": -1.0, "c.max_speed": 1.0}
    results = ros.set_parameters(node, **wanted)
    assert [r.successful for r in results] == [True, False, False, False]
    assert "start it again" in results[1].reason and "b's max_speed" in results[2].reason
    assert ros.parameters(node) == found | {"a.max_speed": 0.2}


def test_a_changed_speed_is_in_that_robots_next_path(ros):
    fleet = Fleet(ros, {"a": (1, 1), "b": (1, 4)})
    paths = {name: ros.listen(Path, f"{name}/mapf/path") for name in fleet}
    ros.start("planner", robots=list(fleet), stall_timeout=1000, **{"a.max_speed": 0.8})
    ros.send("map", room(), LATCHED)

    def speeds(x):
        fleet.send(a=(x, 1), b=(x, 4))
        ros.until(lambda: ends_at(paths["a"], (x, 1)) and ends_at(paths["b"], (x, 4)))
        return [top_speed(heard[-1]) for heard in paths.values()]

    assert speeds(7) == pytest.approx([0.8, 0.3], rel=0.01)
    assert ros.set_parameters("mapf_planner", **{"a.max_speed": 0.5})[0].successful
    assert speeds(6) == pytest.approx([0.5, 0.3], rel=0.01)


def test_the_follower_drives_each_robot_at_its_own_speed(ros):
    commands = {name: ros.listen(Twist, f"{name}/cmd_vel", 1000) for name in "ab"}
    ros.start("sim", robots=list(commands), starts=[0, 0, 0, 0, 2, 0], real_time_factor=4)
    ros.start("follower", robots=list(commands), use_sim_time=True, **{"a.max_speed": 0.8})
    for name, y in ("a", 0), ("b", 2):
        path = Path(poses=[stamped(0, y), stamped(500, y)])
        path.header.frame_id = "map"
        ros.send(f"{name}/mapf/released", path, LATCHED)

    def drive_at(*speeds):
        latest = [heard[-1].linear.x for heard in commands.values() if heard]
        return latest == pytest.approx(speeds)

    ros.until(lambda: drive_at(0.8, 0.3))
    assert ros.set_parameters("mapf_follower", **{"b.max_speed": 0.5})[0].successful
    ros.until(lambda: drive_at(0.8, 0.5))


def test_a_small_robot_that_joins_later_takes_a_gap_that_a_large_one_is_refused(ros):
    fleet = Fleet(ros, {"large": (1, 1)}, {"large": 2.0})
    own = {"large.robot_radius": 0.35, "small.robot_radius": 0.15}
    ros.start("planner", robots=["large"], max_speed=2.0, **own)
    ros.send("map", ONE_GAP, LATCHED)
    fleet.send(large=(7, 1))
    fleet.wait("refused")
    assert "narrower than the 0.7 m" in fleet.status("large").refusal
    fleet.add("small", (1, 4), 2.0)
    assert ros.set_parameters("mapf_planner", robots=["large", "small"])[0].successful
    fleet.send(small=(7, 1), large=(1, 4))
    fleet.arrive(small=(7, 1), large=(1, 4))
    large, small = fleet.tracks()
    assert closest_approach([large, small]) >= 0.35 + 0.15
    assert clearance(small, ONE_GAP) >= 0.15 - 1e-3
