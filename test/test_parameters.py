"""Arguments and parameters, as ROS tools use them."""

import os

import pytest
import yaml
from mapf_planner.msg import Status
from rcl_interfaces.msg import ParameterEvent
from rcl_interfaces.srv import DescribeParameters, GetParameterTypes, SetParametersAtomically
from rclpy.parameter import Parameter
from stack import CHECKOUT, listed


def test_namespace_remapping_and_parameter_files(ros):
    file = ros.folder / "params.yaml"
    file.write_text(
        "/site/boss: {ros__parameters: {robots: [a, b], robot_radius: 1, max_sped: 2}}\n"
        "/other: {ros__parameters: {safety_margin: 9.0}}\n"
    )
    statuses = ros.listen(Status, "/site/news")
    remaps = ["-r", "__ns:=/site", "-r", "__node:=boss", "-r", "mapf/status:=news"]
    planner = ros.start("planner", *remaps, "--params-file", file, time_limit=2)
    ros.until(lambda: statuses and ros.node.count_subscribers("/site/b/mapf/goal"))
    found = ros.parameters("/site/boss")
    assert (found["robot_radius"], found["safety_margin"], found["time_limit"]) == (1.0, 0.1, 2.0)
    assert 'did you mean "max_speed"' in planner.log()


def test_live_changes_are_checked_and_announced(ros):
    events = ros.listen(ParameterEvent, "/parameter_events", 100)
    ros.start("planner", robots=["a"])
    ros.until(lambda: ros.node.count_publishers("/parameter_events") == 2)
    results = ros.set_parameters(
        "mapf_planner",
        max_speed=1,
        robot_radius=0.5,
        solver="best",
        time_limit="soon",
        robots=["1"],
    )
    assert [r.successful for r in results] == [True, False, False, False, False]
    assert "start it again" in results[1].reason and "cbsh-rm" in results[2].reason
    ros.until(lambda: any(p.name == "max_speed" for e in events for p in e.changed_parameters))
    both = listed(max_speed=2.0, max_turn_rate=-1.0)
    service = "mapf_planner/set_parameters_atomically"
    assert not ros.call(SetParametersAtomically, service, parameters=both).result.successful
    found = ros.parameters("mapf_planner")
    assert (found["max_speed"], found["robots"]) == (1.0, ["a"])
    names = ["robot_radius", "robots"]
    described = ros.call(DescribeParameters, "mapf_planner/describe_parameters", names=names)
    assert [d.read_only for d in described.descriptors] == [True, False]
    types = ros.call(GetParameterTypes, "mapf_planner/get_parameter_types", names=names).types
    assert list(types) == [Parameter.Type.DOUBLE.value, Parameter.Type.STRING_ARRAY.value]


@pytest.mark.parametrize("name", ["planner", "follower"])
def test_the_commented_file_has_every_default(ros, name):
    groups = yaml.safe_load((CHECKOUT / "config/planner.yaml").read_text())
    written = groups["/**"]["ros__parameters"] | groups[f"/**/mapf_{name}"]["ros__parameters"]
    ros.start(name, robots=["alpha", "beta"])
    ros.start(name, "-r", "__ns:=/file", "--params-file", CHECKOUT / "config/planner.yaml")
    own = [
        "robot_radius",
        "max_speed",
        "max_turn_rate",
        "max_acceleration",
        "max_turn_acceleration",
        "priority",
    ]
    written |= {f"{robot}.{key}": 0.0 for robot in ("alpha", "beta") for key in own}
    written |= {"alpha.footprint": "", "beta.footprint": ""}
    assert ros.parameters(f"mapf_{name}") == ros.parameters(f"/file/mapf_{name}") == written


def test_what_the_user_wrote_beats_a_copy_of_our_defaults(ros):
    ros.env["HOME"] = str(CHECKOUT)
    copy = ["--params-file", "~/config/planner.yaml"]
    files = {"fleet_file": "~/sim/fleet.yaml", "map_file": "~/sim/warehouse.yaml"}
    ros.start("planner", *copy, time_limit=2.5, **files)
    ros.start("follower", *copy, **files)
    planner, follower = ros.parameters("mapf_planner"), ros.parameters("mapf_follower")
    assert (planner["time_limit"], planner["obstacle_margin"]) == (2.5, 0.05)
    assert planner["map_file"] == str(CHECKOUT / "sim/warehouse.yaml")
    for found in planner, follower:
        assert (found["max_speed"], found["robots"][0]) == (0.5, "amber")


@pytest.mark.parametrize(("name", "topic"), [("planner", "goal"), ("follower", "released")])
def test_robots_named_as_namespaces(ros, name, topic):
    ros.start(name, "-r", "__ns:=/hall", robots=["/a", "site/b/"])
    assert ros.parameters(f"/hall/mapf_{name}")["robots"] == ["a", "site/b"]
    assert ros.set_parameters(f"/hall/mapf_{name}", robots=["a", "site/b", "/yard/c"])[0].successful
    topics = [f"{robot}/mapf/{topic}" for robot in ("/a", "/hall/site/b", "/yard/c")]
    ros.until(lambda: all(map(ros.node.count_subscribers, topics)))


@pytest.mark.parametrize(
    ("name", "parameters", "reason"),
    [
        ("planner", {}, "robots is required"),
        ("planner", {"robots": ["a"], "cell_size": 0.3}, "raise it"),
        ("planner", {"robots": ["a", "a"]}, "used twice"),
        ("planner", {"robots": ["a", "/a"]}, "used twice"),
        ("planner", {"robots": ["a"], "robot_radius": None}, "robot_radius has no value"),
        ("planner", {"robots": "a"}, "a list of names"),
        ("planner", {"robots": ["a"], "map_file": "absent.yaml"}, "absent.yaml"),
        ("planner", {"robots": ["a"], "pose_source": "gps"}, "odom or tf"),
        ("follower", {"robots": ["a"], "backend": "x"}, "cmd_vel or nav2"),
        ("sim", {"robots": ["a"]}, "x, y and yaw"),
    ],
)
def test_a_bad_start_names_the_remedy(ros, name, parameters, reason):
    process = ros.start(name, **parameters)
    assert process.wait(timeout=20) == 2
    assert reason in process.log()


def test_a_start_that_hangs_in_the_middleware_says_so(ros, tmp_path):
    os.mkfifo(tmp_path / "never.xml")
    for name in ("FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"):
        ros.env[name] = str(tmp_path / "never.xml")
    process = ros.start("planner", robots=["a"])
    ros.until(lambda: "fastdds shm clean" in process.log())
    process.kill()
    process.wait()
