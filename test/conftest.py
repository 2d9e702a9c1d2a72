import itertools
import os
import random

import pytest
from stack import Stack

# Each test gets a domain of its own, on loopback, so none can command a real robot.
DOMAINS = itertools.cycle(random.sample(range(10, 60), 50))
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
