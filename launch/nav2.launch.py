"""The planner and the follower, beside a running Nav2 for each robot."""

import sys
from pathlib import Path

import yaml

from launch import LaunchDescription

sys.path.insert(0, str(Path(__file__).parent))
from mapf_arguments import shared
from mapf_launch import describe


def generate_launch_description() -> LaunchDescription:
    defaults = yaml.safe_load(Path(shared("config/nav2.yaml")).read_text())
    return describe(
        planner=defaults["/**/mapf_planner"]["ros__parameters"],
        follower=defaults["/**/mapf_follower"]["ros__parameters"],
    )
