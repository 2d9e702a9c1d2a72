"""The planner and the follower, with Gazebo Harmonic on a world made from the map."""

import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from launch import Action, LaunchContext, LaunchDescription


def source(package: str, name: str) -> PythonLaunchDescriptionSource:
    return PythonLaunchDescriptionSource(f"{get_package_share_directory(package)}/launch/{name}")


def gazebo(context: LaunchContext) -> list[Action]:
    given = context.launch_configurations
    mapf = Path(get_package_prefix("mapf_planner"), "lib/mapf_planner/mapf")
    command = [str(mapf), "world", "--map", given["map_file"], "--fleet", given["fleet_file"]]
    folder = Path(tempfile.mkdtemp(prefix="mapf_world_"))
    world, bridge = folder / "world.sdf", folder / "bridge.yaml"
    world.write_bytes(subprocess.check_output([*command, "--format", "harmonic"]))
    bridge.write_bytes(subprocess.check_output([*command, "--format", "bridge"]))
    flags = "-r" if given["gui"].lower() in ("true", "1") else "-r -s"
    arguments = {"gz_args": f"{flags} {shlex.quote(str(world))}", "on_exit_shutdown": "true"}
    return [
        IncludeLaunchDescription(
            source("ros_gz_sim", "gz_sim.launch.py"), launch_arguments=arguments.items()
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=given["namespace"],
            parameters=[{"config_file": str(bridge)}],
            output="screen",
        ),
        RegisterEventHandler(
            OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    share = Path(get_package_share_directory("mapf_planner"))
    return LaunchDescription(
        [
            DeclareLaunchArgument("map_file", default_value=str(share / "sim/warehouse.yaml")),
            DeclareLaunchArgument("fleet_file", default_value=str(share / "sim/fleet.yaml")),
            DeclareLaunchArgument("use_sim_time", default_value="true"),
            DeclareLaunchArgument("follower", default_value="true"),
            DeclareLaunchArgument("gui", default_value="true", description="Open Gazebo's window"),
            IncludeLaunchDescription(source("mapf_planner", "planner.launch.py")),
            OpaqueFunction(function=gazebo),
        ]
    )
