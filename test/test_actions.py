"""Nav2's two actions, through rclpy's action client."""

import math

import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from mapf_planner.srv import Cancel
from nav2_msgs.action import FollowWaypoints, NavigateToPose
from plane import room, stamped
from rclpy.action import ActionClient
from robots import QUICK

NAMES = {NavigateToPose: "navigate_to_pose", FollowWaypoints: "follow_waypoints"}


class Goal:
    def __init__(self, ros, client, message):
        self.ros, self.feedback = ros, []
        sent = client.send_goal_async(message, lambda m: self.feedback.append(m.feedback))
        ros.until(sent.done)
        self.handle = sent.result()
        assert self.handle.accepted
        self.future = self.handle.get_result_async()

    def ends(self, status):
        self.ros.until(self.future.done)
        assert self.future.result().status == status
        return self.future.result().result


@pytest.fixture
def act(ros):
    clients = {}

    def send(robot, kind, name=None, **fields):
        name = name or f"{robot}/mapf/{NAMES[kind]}"
        if name not in clients:
            clients[name] = ActionClient(ros.node, kind, name)
            ros.until(clients[name].server_is_ready)
        return Goal(ros, clients[name], kind.Goal(**fields))

    yield send
    for client in clients.values():
        client.destroy()


def seconds(duration):
    return duration.sec + duration.nanosec / 1e9


def test_goals_wait_for_a_station_and_tell_what_is_left(ros, drive, act):
    remap = "-r", "b/mapf/navigate_to_pose:=/elsewhere"
    starts, speeds = {"a": (1, 1), "b": (1, 4)}, {"a": 2.0, "b": 2.0}
    fleet, _ = drive(room(), starts, speeds, *remap, make_way_after=0.5)
    first = act("a", NavigateToPose, pose=stamped(7, 1))
    second = act("b", NavigateToPose, "elsewhere", pose=stamped(7, 1))
    fleet.wait("queued", "b")
    assert first.ends(GoalStatus.STATUS_SUCCEEDED).error_code == 0
    assert math.dist(fleet["a"].at, (7, 1)) < 0.06 and not second.future.done()
    second.ends(GoalStatus.STATUS_SUCCEEDED)
    assert math.dist(fleet["b"].at, (7, 1)) < 0.06
    for told in first.feedback:
        left = 7 - told.current_pose.pose.position.x
        assert told.distance_remaining == pytest.approx(left, abs=0.4)
        assert left / 2 - 0.3 < seconds(told.estimated_time_remaining) < left / 2 + 3
    assert first.feedback[0].distance_remaining > 4 > first.feedback[-1].distance_remaining
    assert seconds(first.feedback[-1].navigation_time) > 2


def test_cancel_preemption_and_refusal(ros, drive, act):
    fleet, _ = drive(room((3, 4, 4, 5)), {"a": (1, 1)}, {"a": 0.3})
    statuses = ros.listen(GoalStatusArray, "a/mapf/navigate_to_pose/_action/status")
    replaced = act("a", NavigateToPose, pose=stamped(7, 1))
    running = act("a", NavigateToPose, pose=stamped(7, 2))
    assert "another goal" in replaced.ends(GoalStatus.STATUS_ABORTED).error_msg
    for pose, why in (
        (stamped(3.5, 4.5), "inside a wall"),
        (stamped(math.nan, 1), "NaN"),
        (stamped(1, 1, frame="moon"), "moon"),
    ):
        result = act("a", NavigateToPose, pose=pose).ends(GoalStatus.STATUS_ABORTED)
        assert result.error_code and why in result.error_msg
    assert not running.future.done() and fleet.status("a").goal.position.y == 2

    def cancel(goal):
        answer = goal.handle.cancel_goal_async()
        ros.until(answer.done)
        return answer.result()

    assert cancel(replaced).return_code == CancelGoal.Response.ERROR_GOAL_TERMINATED
    assert [g.goal_id for g in cancel(running).goals_canceling] == [running.handle.goal_id]
    running.ends(GoalStatus.STATUS_CANCELED)
    ros.until(lambda: not fleet.status("a").has_goal)
    ros.until(lambda: statuses[-1].status_list[1].status == GoalStatus.STATUS_CANCELED)

    goal = act("a", NavigateToPose, pose=stamped(7, 3))
    assert ros.call(CancelGoal, "a/mapf/navigate_to_pose/_action/cancel_goal").goals_canceling
    goal.ends(GoalStatus.STATUS_CANCELED)
    goal = act("a", NavigateToPose, pose=stamped(7, 3))
    ros.call(Cancel, "mapf/cancel")
    goal.ends(GoalStatus.STATUS_ABORTED)
    goal = act("a", NavigateToPose, pose=stamped(7, 3))
    ros.set_parameters("mapf_planner", robots=["b"])
    assert "taken out" in goal.ends(GoalStatus.STATUS_ABORTED).error_msg


def test_waypoints_loop_and_name_the_one_that_is_refused(ros, drive, act):
    drive(room((3, 4, 4, 5)), {"a": (1, 1)}, {"a": 2.0}, dwell=0.3)
    poses = [stamped(1, 2), stamped(2, 2), stamped(2, 1)]
    goal = act("a", FollowWaypoints, poses=poses, goal_index=1, number_of_loops=1)
    assert not goal.ends(GoalStatus.STATUS_SUCCEEDED).missed_waypoints
    told = [f.current_waypoint for f in goal.feedback]
    assert [now for was, now in zip([-1, *told], told, strict=False) if was != now] == [
        1,
        2,
        0,
        1,
        2,
    ]
    refused = act("a", FollowWaypoints, poses=[poses[0], stamped(3.5, 4.5)])
    (missed,) = refused.ends(GoalStatus.STATUS_ABORTED).missed_waypoints
    if hasattr(missed, "index"):
        assert (missed.index, missed.goal.pose.position.x) == (1, 3.5)
    else:
        assert (missed.waypoint_index, missed.waypoint_pose.pose.position.x) == (1, 3.5)
    assert "0 stops" in act("a", FollowWaypoints).ends(GoalStatus.STATUS_ABORTED).error_msg


def test_a_goal_outlives_the_planner_and_its_result_can_be_asked_for_again(ros, drive, act):
    settings = {"state_file": ros.folder / "state"}
    fleet, planner = drive(room(), {"a": (1, 1)}, {"a": 2.0}, **settings)
    goal = act("a", NavigateToPose, pose=stamped(7, 1))
    planner.kill()
    planner.wait()
    ros.start("planner", robots=["a"], **QUICK | settings)
    fleet.arrive(a=(7, 1))
    assert goal.feedback[-1].distance_remaining < 2
    goal.future = goal.handle.get_result_async()
    goal.ends(GoalStatus.STATUS_SUCCEEDED)
