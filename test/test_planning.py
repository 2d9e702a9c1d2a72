"""Map and goals in, timed paths out."""

import math

import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from mapf_planner.msg import Plan, RobotPose
from mapf_planner.srv import PlanPaths
from nav_msgs.msg import OccupancyGrid, Path
from plane import (
    RADIUS,
    WAREHOUSE,
    check_limits,
    clearance,
    closest_approach,
    ends_at,
    grid,
    load_map,
    planar,
    points,
    pose,
    random_trips,
    room,
    shared_map,
    stamped,
    timed,
    turn,
)
from rcl_interfaces.msg import Log
from robots import Fleet
from rosgraph_msgs.msg import Clock
from stack import LATCHED
from visualization_msgs.msg import MarkerArray


@pytest.mark.parametrize(
    ("name", "motion"), [("warehouse", "free"), ("warehouse", "grid"), ("nav2-depot", "free")]
)
def test_twenty_robots_get_paths_that_never_overlap(ros, name, motion):
    map_file = WAREHOUSE if name == "warehouse" else shared_map(name)
    *trips, spare = random_trips(map_file, 21)
    goals = {t["name"]: (*t["goal"], i / 7) for i, t in enumerate(trips)}
    fleet = Fleet(ros, {t["name"]: t["start"] for t in trips})
    paths = {robot: ros.listen(Path, f"{robot}/mapf/path") for robot in goals}
    floor = load_map(map_file)
    ros.start("planner", robots=list(goals), motion=motion)
    ros.send("map", floor, LATCHED)

    def check():
        ros.until(lambda: all(ends_at(paths[robot], goal) for robot, goal in goals.items()))
        ros.until(lambda: len({str(p[-1].header.stamp) for p in paths.values()}) == 1)
        tracks = [timed(p[-1]) for p in paths.values()]
        assert closest_approach(tracks) >= 2 * RADIUS
        for rows, (robot, goal) in zip(tracks, goals.items(), strict=True):
            assert math.dist(points(paths[robot][0])[0], fleet[robot].at) < 1e-6
            # A first move of less than half the safety margin counts as made in later paths.
            assert math.dist(rows[0, 1:3], fleet[robot].at) <= 0.05
            assert abs(turn(rows[-1, 3], goal[2])) < 1e-6
            assert clearance(rows, floor) >= RADIUS - 1e-5
            check_limits(rows)

    fleet.send(**goals)
    check()
    goals["robot1"] = (*spare["goal"], 1.0)
    ros.send("robot1/mapf/goal", stamped(*goals["robot1"]))
    check()


def test_inputs_come_in_any_order_and_missing_ones_are_named(ros):
    fleet = Fleet(ros, {"a": (1, 1), "b": (1, 3)})
    fleet["b"].silent = True
    plans, grids = ros.listen(Plan, "mapf/plan"), ros.listen(OccupancyGrid, "mapf/grid")
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics", 10)
    ros.start("planner", robots=["a", "b"], use_sim_time=True)
    ros.send("a/mapf/goal", stamped(6, 4))

    def waiting_for():
        return fleet.statuses[-1].waiting_for if fleet.statuses else "?"

    ros.until(lambda: all(word in waiting_for() for word in ("clock", "map", "pose")))
    ros.until(lambda: diagnostics and "a map" in diagnostics[-1].status[0].message)
    clock = Clock()
    clock.clock.sec = 500
    ros.node.create_timer(0.1, lambda: ros.send("/clock", clock, listeners=0))
    ros.until(lambda: waiting_for() == "a map and a pose of a, b")
    ros.send("map", room())  # Volatile, as some mappers send it.
    ros.until(lambda: waiting_for() == "a pose of b")
    assert not plans
    fleet["b"].silent = False
    ros.until(lambda: plans and grids)
    assert (plans[0].number, plans[0].optimal, plans[0].cost) == (1, True, plans[0].lower_bound)
    assert ends_at([plans[0].paths[0].path], (6, 4))
    assert 500 <= timed(plans[0].paths[0].path)[0, 0] <= 502
    assert grids[0].info.resolution == pytest.approx(0.54)
    ros.until(lambda: diagnostics[-1].status[2].values)


def test_a_bad_goal_is_refused_for_that_robot_alone(ros):
    fleet = Fleet(ros, {"a": (1, 1), "b": (1, 3)})
    paths, log = ros.listen(Path, "b/mapf/path"), ros.listen(Log, "/rosout")
    ros.start("planner", robots=["a", "b"], stall_timeout=1000)
    ros.send("map", room((6, 0, 6.5, 5)), LATCHED)
    fleet.send(b=(4, 4), nobody=(2, 2))
    ros.until(lambda: ends_at(paths, (4, 4)))
    for goal, reason in [
        (stamped(6.2, 2), "inside a wall"),
        (stamped(-3, 2), "off the map"),
        (stamped(7.3, 2), "unreachable"),
        (stamped(3, 2, frame="elsewhere"), "elsewhere"),
        (stamped(math.nan, 2), "NaN"),
        (stamped(4.1, 4), "goal of b"),
    ]:
        ros.send("a/mapf/goal", goal)
        ros.until(lambda r=reason: r in fleet.status("a").refusal and any(r in m.msg for m in log))
        assert fleet.status("a").state == "refused"
        assert fleet.status("b").has_goal and ends_at(paths, (4, 4))
    assert any("nobody" in m.msg for m in log)
    fleet.send(a=(3, 2))
    ros.until(lambda: fleet.status("a").has_goal and not fleet.status("a").refusal)


def test_a_malformed_map_is_refused_and_a_changed_one_replans(ros):
    fleet = Fleet(ros, {"a": (1, 1)})
    paths = ros.listen(Path, "a/mapf/path")
    ros.start("planner", robots=["a"], stall_timeout=1000)
    ros.send("map", room(), LATCHED)
    fleet.wait("idle")
    short, flat, moved = room(), room(), room()
    short.info.width, flat.info.resolution, moved.header.frame_id = 2**31, 0.0, "other"
    for bad, reason in [(short, "limit"), (flat, "resolution"), (moved, "frame")]:
        ros.send("map", bad)
        ros.until(lambda r=reason: r in fleet.statuses[-1].map_error)
    fleet.send(a=(7, 1))
    ros.until(lambda: ends_at(paths, (7, 1)))
    walled = room((4, 0, 4.2, 3.5))
    assert clearance(timed(paths[-1]), walled) < RADIUS
    ros.send("map", walled)
    ros.until(lambda: clearance(timed(paths[-1]), walled) >= RADIUS - 1e-5)
    assert ends_at(paths, (7, 1))
    ros.until(lambda: not fleet.statuses[-1].map_error)


def test_plan_paths_answers_without_moving_the_fleet(ros):
    plans = ros.listen(Plan, "mapf/plan")
    ros.start("planner", robots=["a"])

    def ask(starts, goals):
        def listed(places):
            return [RobotPose(robot=name, pose=pose(*p)) for name, p in places.items()]

        return ros.call(PlanPaths, "mapf/plan_paths", starts=listed(starts), goals=listed(goals))

    # A quarter turn puts the room at negative x.
    starts, goals = {"p": (-2, 1), "q": (-2, 7)}, {"p": (-2, 7), "q": (-2, 1)}
    assert "no map" in ask(starts, goals).message
    grids = ros.listen(OccupancyGrid, "mapf/grid")
    ros.send("map", grid(np.zeros((50, 80)), origin=(0, 0, math.pi / 2)), LATCHED)
    ros.until(lambda: grids)
    assert planar(grids[0].info.origin)[2] == pytest.approx(math.pi / 2)
    answer = ask(starts, goals)
    assert answer.success and answer.plan.optimal
    assert all(ends_at([p.path], goals[p.robot]) for p in answer.plan.paths)
    assert closest_approach([timed(p.path) for p in answer.plan.paths]) >= 2 * RADIUS
    answer = ask(starts, {"p": (-4, 4), "q": (2, 1)})
    assert not answer.success and "off the map" in answer.plan.paths[1].error
    assert ends_at([answer.plan.paths[0].path], (-4, 4))
    assert "no start" in ask(starts, {"r": (-1, 1)}).message
    assert not plans


def test_the_node_loads_a_map_itself_and_draws_the_fleet(ros):
    fleet = Fleet(ros, {"a": (-6, 0)})
    maps, markers = ros.listen(OccupancyGrid, "map"), ros.listen(MarkerArray, "mapf/markers")
    ros.start("planner", robots=["a"], map_file=WAREHOUSE)
    fleet.send(a=(6, 0))
    expected = {"", "robots", "names", "goals", "paths", "released"}
    ros.until(lambda: maps and markers and {m.ns for m in markers[-1].markers} == expected)
    assert maps[0].data == load_map(WAREHOUSE).data
