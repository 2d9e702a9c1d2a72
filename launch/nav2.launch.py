"""The planner and the follower, beside a running Nav2 for each robot."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource

from launch import LaunchDescription


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory("mapf_planner"))
    planner = PythonLaunchDescriptionSource(str(share / "launch/planner.launch.py"))
    return LaunchDescription(
        [
            DeclareLaunchArgument("params_file", default_value=str(share / "config/nav2.yaml")),
            DeclareLaunchArgument("follower", default_value="true"),
            IncludeLaunchDescription(planner),
        ]
    )
