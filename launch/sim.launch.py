"""The planner and the follower, with the light simulator."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import LaunchContext, LaunchDescription


def simulator(context: LaunchContext) -> list[Node]:
    given = context.launch_configurations
    values = {
        "fleet_file": ParameterValue(given["fleet_file"], value_type=str),
        "use_wall_time": given["use_sim_time"].lower() not in ("true", "1"),
    }
    return [
        Node(
            package="mapf_planner",
            executable="mapf_sim_node",
            namespace=given["namespace"],
            parameters=[given["params_file"], values] if given["params_file"] else [values],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory("mapf_planner"))
    planner = PythonLaunchDescriptionSource(str(share / "launch/planner.launch.py"))
    return LaunchDescription(
        [
            DeclareLaunchArgument("map_file", default_value=str(share / "sim/warehouse.yaml")),
            DeclareLaunchArgument("fleet_file", default_value=str(share / "sim/fleet.yaml")),
            DeclareLaunchArgument("use_sim_time", default_value="true"),
            DeclareLaunchArgument("follower", default_value="true"),
            IncludeLaunchDescription(planner),
            OpaqueFunction(function=simulator),
        ]
    )
