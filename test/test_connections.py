"""Peers whose type or quality of service is not the nodes' own."""

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PointStamped, PoseStamped, TwistStamped
from mapf_planner.msg import Status
from nav_msgs.msg import OccupancyGrid
from plane import room, stamped
from rcl_interfaces.srv import ListParameters
from rclpy.duration import Duration
from rclpy.qos import QoSProfile, qos_profile_sensor_data
from robots import Fleet
from stack import LATCHED


def test_best_effort_publishers_are_heard_and_no_message_twice(ros):
    fleet = Fleet(ros, {"a": (1, 1)})
    planner = ros.start("planner", robots=["a"])
    maps = ros.node.create_publisher(OccupancyGrid, "map", qos_profile_sensor_data)
    goals = ros.node.create_publisher(PoseStamped, "a/mapf/goal", qos_profile_sensor_data)
    ros.node.create_timer(0.2, lambda: maps.publish(room()))
    fleet.wait("idle")
    sending = ros.node.create_timer(0.2, lambda: goals.publish(stamped(5, 1)))
    ros.until(lambda: fleet.status("a").has_goal)
    sending.cancel()
    assert "best effort" in planner.log()
    # A reliable publisher now matches two readers. Each refusal is logged.
    for x in range(1, 6):
        ros.send("a/mapf/goal", stamped(-x, 1), listeners=2)
        ros.until(lambda x=x: f"(-{x}, 1)" in fleet.status("a").refusal)
    assert planner.interrupt() == 0
    assert planner.log().count("is refused") == 5


def test_what_cannot_connect_is_named_until_it_is_gone(ros):
    diagnostics = ros.listen(DiagnosticArray, "/diagnostics", 10)
    planner = ros.start("planner", robots=["a"])
    follower = ros.start("follower", robots=["a"], stamped_cmd_vel=False)
    goals = ros.node.create_publisher(PointStamped, "a/mapf/goal", 10)
    ros.listen(TwistStamped, "a/cmd_vel", 10)
    ros.listen(Status, "mapf/status", QoSProfile(depth=1, deadline=Duration(seconds=1)))

    def told():
        latest = {s.name: s for d in diagnostics for s in d.status if "connections" in s.name}
        return {v.key: v.value for s in latest.values() for v in s.values}

    expected = {
        "/a/mapf/goal": "/tester sends geometry_msgs/msg/PointStamped",
        "/a/cmd_vel": "/tester takes geometry_msgs/msg/TwistStamped",
        "/mapf/status": "/tester asks for a deadline",
    }
    ros.until(lambda: all(words in told().get(topic, "") for topic, words in expected.items()))
    assert told().keys() == expected.keys()
    assert all(words in planner.log() + follower.log() for words in expected.values())
    ros.node.destroy_publisher(goals)
    ros.until(lambda: "/a/mapf/goal" not in told())


def test_an_answer_waits_for_its_caller_and_holds_nothing_up(ros):
    planner, service = ros.start("planner", robots=["a"]), "mapf_planner/list_parameters"
    # A latched client's request arrives, but its reply topic never matches: as before discovery.
    unmatched = ros.node.create_client(ListParameters, service, qos_profile=LATCHED)
    for _ in range(10):
        unmatched.call_async(ListParameters.Request())
        assert ros.call(ListParameters, service).result.names
        ros.spin(0.05)
    assert planner.interrupt() == 0
    assert "was not sent" not in planner.log()
