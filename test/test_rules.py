"""Keep-out masks, speed masks and lanes that come while the fleet runs."""

import numpy as np
from geometry_msgs.msg import Twist
from mapf_planner.msg import SpeedLimits
from nav2_msgs.msg import CostmapFilterInfo, SpeedLimit
from nav_msgs.msg import OccupancyGrid, Odometry, Path
from plane import RADIUS, clearance, closest_approach, ends_at, grid, room, stamped, timed
from rclpy.qos import qos_profile_sensor_data
from robots import Fleet
from stack import LATCHED

# A rack leaves a lower and an upper aisle.
TWO_AISLES = room((2.5, 1.6, 5.5, 3.4))
QUICK = {"max_speed": 1.0, "release_horizon": 1.0, "settle_time": 0.5}


def patch(x, y, width, height, value):
    """A mask with a resolution and an origin of its own."""
    return grid(np.full((round(height / 0.04), round(width / 0.04)), value), 0.04, (x, y, 0))


def test_an_aisle_is_closed_under_a_driving_fleet_and_opened_again(ros):
    starts = {"a": (0.5, 0.5), "b": (0.5, 1.2), "c": (7.5, 4.2), "inside": (5, 0.8)}
    fleet = Fleet(ros, starts, dict.fromkeys(starts, 1.0))
    ros.start("planner", robots=list(starts), **QUICK)
    ros.send("map", TWO_AISLES, LATCHED)
    ros.send("keepout_filter_mask", OccupancyGrid(), LATCHED)
    fleet.wait("idle")
    goals = {"a": (7.5, 0.5), "b": (7.5, 1.2), "c": (0.5, 4.2)}
    fleet.send(**goals)
    ros.until(lambda: fleet["a"].at[0] > 0.7)
    aisle = patch(3.02, 0, 2.4, 1.6, 100)
    ros.send("keepout_filter_mask", aisle, LATCHED)
    fleet.arrive(**goals)
    fleet.wait("idle", "inside")
    a, b, _, inside = fleet.tracks()
    assert min(clearance(a, aisle), clearance(b, aisle), clearance(inside[-1:], aisle)) >= RADIUS

    fleet.send(inside=(4, 0.8))
    ros.until(lambda: "keep-out zone" in fleet.status("inside").refusal)
    ros.send("keepout_filter_mask", grid(np.full((2, 2), 101)), LATCHED)
    ros.until(lambda: "keepout_filter_mask" in fleet.statuses[-1].map_error)
    fleet.send(a=(4, 0.8))
    ros.until(lambda: "keep-out zone" in fleet.status("a").refusal)

    heard = ros.listen(Path, "a/mapf/path")
    ros.send("keepout_filter_mask", patch(3.02, 0, 2.4, 1.6, 0), LATCHED)
    ros.node.create_timer(0.5, lambda: fleet.send(a=(4, 0.8)))
    ros.until(lambda: ends_at(heard, (4, 0.8)))
    fleet.arrive(a=(4, 0.8))
    assert not fleet.statuses[-1].map_error
    assert closest_approach(fleet.tracks()) >= 2 * RADIUS


def test_lanes_come_from_a_file_and_a_bad_one_changes_nothing(ros):
    good, bad = ros.folder / "good.yaml", ros.folder / "bad.yaml"
    good.write_text("one_way:\n- {polygon: [[3, 0], [5, 0], [5, 2], [3, 2]], heading: 3.1416}\n")
    bad.write_text("one_way:\n- {polygon: [[3, 0], [5, 0]], heading: 0}\n")
    fleet, paths = Fleet(ros, {"a": (1, 0.8)}), ros.listen(Path, "a/mapf/path")
    ros.start("planner", robots=["a"], lanes_file=good, stall_timeout=1000)
    refusal = ros.set_parameters("mapf_planner", lanes_file=str(bad))[0].reason
    assert "bad.yaml: line 2" in refusal and "at least 3" in refusal
    ros.send("map", TWO_AISLES, LATCHED)
    fleet.send(a=(7, 0.8))
    ros.until(lambda: ends_at(paths, (7, 0.8)))
    assert timed(paths[-1])[:, 2].max() > 3.4
    assert ros.set_parameters("mapf_planner", lanes_file="")[0].successful
    ros.until(lambda: timed(paths[-1])[:, 2].max() < 3.4)


def test_the_follower_has_slowed_down_before_a_zone_on_the_scale_that_nav2_announces(ros):
    common = {"robots": ["a"], "use_sim_time": True, "max_speed": 1.0}
    ros.start("sim", robots=["a"], starts=[0.5, 2.5, 0], real_time_factor=3)
    ros.start("planner", **common)
    ros.start("follower", **common)
    fleet, limits = Fleet(ros, {}), ros.listen(SpeedLimits, "a/mapf/speed_limits")
    odometry = ros.listen(Odometry, "a/odom", qos_profile_sensor_data)
    commands = ros.listen(Twist, "a/cmd_vel", 1000)
    info = CostmapFilterInfo(type=2, base=0.0, multiplier=0.005)
    ros.send("speed_costmap_filter_info", info, LATCHED)
    ros.send("speed_filter_mask", patch(4, -1, 1, 7, 40), LATCHED)
    ros.send("map", room(), LATCHED)
    fleet.wait("idle", "a")
    fleet.send(a=(7.5, 2.5))
    fleet.wait("arrived", "a", timeout=90)
    inside = [o.twist.twist.linear.x for o in odometry if 4 < o.pose.pose.position.x < 5]
    assert 0.15 < max(inside) < 0.201 and max(c.linear.x for c in commands) > 0.95
    assert any(m.speeds for m in limits) and not limits[-1].speeds


def test_nav2_is_told_the_limit_and_when_it_ends(ros):
    heard = ros.listen(SpeedLimit, "a/speed_limit", 10)
    ros.start("follower", robots=["a"], backend="nav2", max_speed=1.0)
    path = Path(poses=[stamped(0, 0), stamped(0.25, 0), stamped(0.5, 0)])

    def tell(ends, speeds):
        ros.send("a/mapf/speed_limits", SpeedLimits(ends=ends, speeds=speeds), LATCHED)
        ros.send("a/mapf/released", path, LATCHED)
        ros.spin(0.1)
        return heard and (heard[-1].percentage, heard[-1].speed_limit)

    ros.until(lambda: tell([path.poses[2].pose.position], [0.25]) == (False, 0.25))
    ros.until(lambda: tell([], []) == (False, 0))
