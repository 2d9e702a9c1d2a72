"""The planner and the follower, with the light simulator."""

import sys
from pathlib import Path

from launch import Action, LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from mapf_arguments import warehouse
from mapf_launch import Setup, describe


def simulator(setup: Setup) -> list[Action]:
    clock = {"use_wall_time": not setup.planner["use_sim_time"]}
    return [setup.own_node("sim", clock, ["fleet_file"])]


def generate_launch_description() -> LaunchDescription:
    return describe(planner=warehouse(), simulator=simulator)
