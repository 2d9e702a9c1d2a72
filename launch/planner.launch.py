"""The planner, and on request its follower and RViz."""

import sys
from pathlib import Path

from launch import LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from mapf_launch import describe


def generate_launch_description() -> LaunchDescription:
    return describe(with_follower=False)
