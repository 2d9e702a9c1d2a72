"""Queues, sequences, restarts and absent robots."""

import math
import resource

from diagnostic_msgs.msg import DiagnosticArray
from mapf_planner.msg import Tasks
from nav_msgs.msg import Path
from plane import room, run_demo, stamped
from robots import QUICK, Fleet
from stack import CHECKOUT, LATCHED
from std_srvs.srv import Trigger

STATION = (6.5, 2.5)


def health(ros, part):
    """Returns a function that gives the planner's latest word on a part, or None."""
    heard = ros.listen(DiagnosticArray, "/diagnostics", 10)
    return lambda: next((s for d in heard[-1:] for s in d.status if s.name.endswith(part)), None)


def near(robot, place):
    return [t for t, *at in robot.track if math.dist(at, place) < 0.06]


def test_a_queue_its_priorities_and_the_pause_outlive_two_kills(ros, drive):
    starts = {name: (1 + i, 0.5 + i) for i, name in enumerate("abcde")}
    settings = {"queue_goals": True, "make_way_after": 0.2, "state_file": ros.folder / "a/state"}
    settings["c.priority"] = 1
    fleet, planner = drive(room(), starts, dict.fromkeys(starts, 3.0), **settings)
    tasks, work = ros.listen(Tasks, "mapf/tasks"), health(ros, "work")

    def restart():
        planner.kill()
        planner.wait()
        return ros.start("planner", robots=list(starts), **QUICK | settings)

    ros.call(Trigger, "mapf/pause")
    for name in "baecd":
        fleet.send(**{name: STATION})
        ros.until(lambda name=name: fleet.status(name).has_goal)
    tasks.clear()
    planner = restart()
    places = {"c": 0, "b": 1, "a": 2, "e": 3, "d": 4}
    ros.until(lambda: tasks and {t.robot: t.queue_place for t in tasks[-1].tasks} == places)
    ros.until(lambda: work() and "4: b, a, e, d" in [v.value for v in work().values])
    assert fleet.statuses[-1].paused and "number 3" in fleet.status("e").reason
    ros.call(Trigger, "mapf/resume")
    fleet.wait("arrived", "b")
    planner = restart()
    fleet.arrive(d=STATION)
    assert sorted(starts, key=lambda name: near(fleet[name], STATION)[0]) == list("cbaed")
    ros.until(lambda: any(v.key == "goals_per_hour" and float(v.value) for v in work().values))


def test_a_sequence_dwells_where_a_pose_repeats_and_a_patrol_goes_on(ros, drive):
    fleet, _ = drive(room(), {"a": (1, 1), "b": (1, 4)}, {"a": 2.0, "b": 2.0})
    poses = [stamped(3, 1), stamped(3, 1), stamped(5, 1)]
    poses[1].header.stamp.sec = 2
    ros.send("a/mapf/goal_sequence", Path(poses=poses))
    ros.send("b/mapf/patrol", Path(poses=[stamped(2, 4), stamped(1, 4)]))
    tasks = ros.listen(Tasks, "mapf/tasks")
    fleet.wait("dwelling", "a")
    fleet.arrive(a=(5, 1))
    stay = near(fleet["a"], (3, 1))
    assert stay[-1] - stay[0] >= 2
    ros.until(lambda: tasks[-1].tasks[-1].round >= 2)
    ros.send("b/mapf/patrol", Path())
    fleet.wait("idle", "b")


def test_a_state_file_from_another_map_is_set_aside_and_a_full_disk_stops_nobody(ros, drive):
    file = ros.folder / "state"
    fleet, planner = drive(room(), {"a": (1, 1)}, {"a": 1e-9}, state_file=file)
    fleet.send(a=(3, 1))
    fleet.wait("driving")
    planner.interrupt()
    saved = file.read_bytes()
    planner = ros.start("planner", "-r", "map:=other", robots=["a"], state_file=file, **QUICK)
    ros.send("other", room((3.8, 0, 4.2, 4)), LATCHED)
    ros.until(lambda: "another map" in planner.log())
    fleet.wait("idle")
    assert [f.read_bytes() for f in ros.folder.glob("state.set-aside-*")] == [saved]

    state = health(ros, "state_file")
    before = resource.prlimit(planner.pid, resource.RLIMIT_FSIZE, (10, resource.RLIM_INFINITY))
    fleet["a"].speed = 2.0
    fleet.send(a=(2, 3))
    fleet.arrive(a=(2, 3))
    ros.until(lambda: state() and "not saved" in state().message)
    # A thread of ROS's own writes its log file every 5 s, and that fails too.
    ros.spin(5.5)
    assert planner.poll() is None
    resource.prlimit(planner.pid, resource.RLIMIT_FSIZE, before)
    ros.until(lambda: "not saved" not in state().message)
    assert b'"X":2,"Y":3' in file.read_bytes()


def test_the_fleet_starts_without_an_absent_robot_and_takes_it_in(ros):
    fleet = Fleet(ros, {"a": (1, 1)}, {"a": 2.0})
    planner = ros.start("planner", robots=["a", "b"], absent_after=2, **QUICK)
    ros.send("map", room(), LATCHED)
    fleet.send(a=(3, 1), b=(3, 4))
    fleet.arrive(a=(3, 1))
    assert fleet.status("b").state == "absent" and "counts as absent" in planner.log()
    fleet.add("b", (1, 4), 2.0)
    fleet.arrive(b=(3, 4))


def test_the_demo_shows_a_shift(tmp_path):
    shift = CHECKOUT / "sim/shift.yaml"
    status, report = run_demo("kinematic", tmp_path, "-p", "stream_time:=80", FLEET=shift, SPEED=8)
    assert status == 0 and report["goals_reached"] >= 12
