"""The planner, and on request its follower and RViz. The other launch files include this one."""

from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchContext, LaunchDescription

ARGUMENTS = [
    ("robots", "", "The robots' names, such as [alpha,beta]; or set them in a file"),
    ("fleet_file", "", "Fleet file with the robots and their settings"),
    ("params_file", "", "ROS parameter file; its values win over the fleet file's"),
    ("map_file", "", "map_server file for the planner to load and publish"),
    ("map_topic", "map", "Topic of the map"),
    ("namespace", "", "Namespace of the nodes, and so of the robots' topics"),
    ("use_sim_time", "false", "Take the time from /clock"),
    ("follower", "false", "Also start the follower"),
    ("rviz", "false", "Also start RViz"),
]


def start(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations

    def is_on(name: str) -> bool:
        return given[name].lower() in ("true", "1")

    def text(name: str) -> dict[str, Any]:
        return {name: ParameterValue(given[name], value_type=str)} if given[name] else {}

    values: dict[str, Any] = {"use_sim_time": is_on("use_sim_time"), **text("fleet_file")}
    if robots := given["robots"].strip("[] "):
        values["robots"] = ParameterValue([n.strip("'\" ") for n in robots.split(",")])
    files = [given["params_file"]] if given["params_file"] else []
    if files and not Path(files[0]).is_file():
        raise FileNotFoundError(f"params_file is {files[0]}, which is not a file")
    common = {"namespace": given["namespace"], "output": "screen"}
    remappings = [("map", given["map_topic"])]

    def own(executable: str, **extra: Any) -> Node:
        parameters = [*files, values | extra]
        return Node(
            package="mapf_planner",
            executable=executable,
            parameters=parameters,
            remappings=remappings,
            **common,
        )

    nodes = [own("mapf_planner_node", **text("map_file"))]
    if is_on("follower"):
        nodes.append(own("mapf_follower_node"))
    if is_on("rviz"):
        view = Path(get_package_share_directory("mapf_planner"), "config", "fleet.rviz")
        nodes.append(
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["-d", str(view)],
                parameters=[{"use_sim_time": is_on("use_sim_time")}],
                remappings=remappings,
                **common,
            )
        )
    return nodes


def generate_launch_description() -> LaunchDescription:
    declared = [DeclareLaunchArgument(n, default_value=v, description=d) for n, v, d in ARGUMENTS]
    return LaunchDescription([*declared, OpaqueFunction(function=start)])
