"""The planner and the follower, with Gazebo Harmonic on a world made from the map."""

import shlex
import shutil
import sys
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.actions import IncludeLaunchDescription, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch.launch_description_sources import PythonLaunchDescriptionSource

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from mapf_arguments import mapf, warehouse
from mapf_launch import Setup, describe


def gazebo(setup: Setup) -> list[Action]:
    files = [f"--map={setup.planner['map_file']}", f"--fleet={setup.planner['fleet_file']}"]
    sdf, topics = (mapf("world", *files, "--format", kind) for kind in ("harmonic", "bridge"))
    flags = "-r" if setup.is_on("gui") else "-r -s"
    folder = Path(tempfile.mkdtemp(prefix="mapf_world_"))
    world, bridge = folder / "world.sdf", folder / "bridge.yaml"
    world.write_text(sdf)
    bridge.write_text(topics)
    arguments = {"gz_args": f"{flags} {shlex.quote(str(world))}", "on_exit_shutdown": "true"}
    source = f"{get_package_share_directory('ros_gz_sim')}/launch/gz_sim.launch.py"
    return [
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(source), launch_arguments=arguments.items()
        ),
        setup.node("ros_gz_bridge", "parameter_bridge", parameters=[{"config_file": str(bridge)}]),
        RegisterEventHandler(
            OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(planner=warehouse(), simulator=gazebo, gui=("true", "Open Gazebo's window"))
