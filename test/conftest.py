import itertools
import os
import random

import pytest
from plane import RADIUS, closest_approach
from robots import QUICK, Fleet
from stack import LATCHED, Stack

# Each test gets a domain of its own, on loopback, so none can command a real robot.
FIRST, LAST = map(int, os.environ.get("MAPF_TEST_DOMAINS", "10-59").split("-"))
DOMAINS = itertools.cycle(random.sample(range(FIRST, LAST + 1), LAST + 1 - FIRST))
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
os.environ.pop("ROS_STATIC_PEERS", None)
os.environ.pop("ROS_DISCOVERY_SERVER", None)
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"


@pytest.fixture
def ros(tmp_path):
    stack = Stack(next(DOMAINS), tmp_path)
    yield stack
    stack.close()


@pytest.fixture
def drive(ros):
    """Starts a planner and robots, which must never touch."""
    fleets = []

    def start(floor, starts, speeds, *arguments, **parameters):
        fleets.append(Fleet(ros, starts, speeds))
        planner = ros.start("planner", *arguments, **{"robots": list(starts)} | QUICK | parameters)
        ros.send("map", floor, LATCHED)
        fleets[0].wait("idle")
        return fleets[0], planner

    yield start
    assert closest_approach(fleets[0].tracks()) >= 2 * RADIUS
