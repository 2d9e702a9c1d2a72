"""Maps, poses and geometry, written apart from the Go code that they check."""

import json
import math
import os
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest
import yaml
from geometry_msgs.msg import Pose, PoseStamped, TransformStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from stack import CHECKOUT, PROGRAMS

RADIUS = 0.22
WAREHOUSE = CHECKOUT / "sim/warehouse.yaml"


def shared_map(name):
    if "MAPF_SHARED" not in os.environ:
        pytest.skip("MAPF_SHARED is not set, so there are no real maps")
    return next(Path(os.environ["MAPF_SHARED"], "ros-maps", name).glob("*.yaml"))


def mapf(*arguments):
    return subprocess.check_output([PROGRAMS / "mapf", *map(str, arguments)], text=True)


def pose(x, y, yaw=0.0):
    p = Pose()
    p.position.x, p.position.y = float(x), float(y)
    p.orientation.z, p.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return p


def stamped(x, y, yaw=0.0, frame="map"):
    message = PoseStamped(pose=pose(x, y, yaw))
    message.header.frame_id = frame
    return message


def odometry(place, stamp, frame="map"):
    message = Odometry()
    message.header.frame_id, message.header.stamp = frame, stamp
    message.pose.pose = pose(*place)
    return message


def transform(parent, child, place, stamp):
    message, p = TransformStamped(child_frame_id=child), pose(*place)
    message.header.frame_id, message.header.stamp = parent, stamp
    message.transform.translation.x, message.transform.translation.y = p.position.x, p.position.y
    message.transform.rotation = p.orientation
    return message


def planar(p):
    return p.position.x, p.position.y, 2 * math.atan2(p.orientation.z, p.orientation.w)


def points(path):
    return [planar(p.pose)[:2] for p in path.poses]


def ends_at(paths, goal):
    return paths and math.dist(points(paths[-1])[-1], goal[:2]) < 1e-6


def turn(a, b):
    return math.remainder(b - a, math.tau)


def grid(cells, resolution=0.1, origin=(0, 0, 0)):
    message = OccupancyGrid(data=cells.astype(np.int8).flatten().tolist())
    message.header.frame_id = "map"
    message.info.height, message.info.width = cells.shape
    message.info.resolution, message.info.origin = resolution, pose(*origin)
    return message


def room(*walls):
    """Eight metres by five, with walls given as (x0, y0, x1, y1)."""
    cells = np.zeros((50, 80))
    for wall in walls:
        x0, y0, x1, y1 = (round(10 * v) for v in wall)
        cells[y0:y1, x0:x1] = 100
    return grid(cells)


def read_greys(path):
    """Reads a binary PGM, or a grey PNG with one unfiltered chunk, as ours is."""
    data = path.read_bytes()
    if data.startswith(b"P5"):
        lines = [line for line in data[:200].split(b"\n") if not line.startswith(b"#")]
        width, height = map(int, lines[1].split())
        return np.frombuffer(data[-width * height :], np.uint8).reshape(height, width)
    width, height = struct.unpack(">II", data[16:24])
    rows = zlib.decompressobj().decompress(data[data.index(b"IDAT") + 4 :])
    return np.frombuffer(rows, np.uint8).reshape(height, width + 1)[:, 1:]


def load_map(path):
    info = yaml.safe_load(path.read_text())
    darkness = 1 - read_greys(path.parent / info["image"])[::-1] / 255
    free, occupied = darkness <= info["free_thresh"], darkness >= info["occupied_thresh"]
    return grid(np.select([free, occupied], [0, 100], -1), info["resolution"], info["origin"])


def random_trips(map_file, count):
    return yaml.safe_load(mapf("fleet", "--map", map_file, "--robots", count))["robots"]


def timed(path):
    """Returns rows of time, x, y and yaw."""
    stamps = [p.header.stamp for p in path.poses]
    times = [(s.sec % 10**6) + s.nanosec * 1e-9 for s in stamps]
    return np.array([(t, *planar(p.pose)) for t, p in zip(times, path.poses, strict=True)])


def sample(rows, times):
    return np.stack([np.interp(times, rows[:, 0], rows[:, k]) for k in (1, 2)], axis=1)


def closest_approach(tracks):
    """The least distance between two of the tracks, in continuous time."""
    least = math.inf
    for i, a in enumerate(tracks):
        for b in tracks[:i]:
            times = np.union1d(a[:, 0], b[:, 0])
            gap = sample(a, np.append(times, times[-1])) - sample(b, np.append(times, times[-1]))
            start, step = gap[:-1], np.diff(gap, axis=0)
            share = np.clip(-(start * step).sum(1) / np.maximum((step * step).sum(1), 1e-18), 0, 1)
            least = min(least, np.hypot(*(start + share[:, None] * step).T).min())
    return least


def clearance(rows, message):
    """The least distance from a track to a pixel that is not free, on a map with no yaw."""
    info, half = message.info, message.info.resolution / 2
    cells = np.array(message.data).reshape(info.height, info.width)
    blocked = (np.argwhere(cells != 0)[:, ::-1] + 0.5) * info.resolution + planar(info.origin)[:2]
    places = sample(rows, np.arange(rows[0, 0], rows[-1, 0] + 0.2, 0.2))
    return min(np.hypot(*np.maximum(abs(blocked - p) - half, 0).T).min() for p in places)


def check_limits(rows, max_speed=0.3, max_turn_rate=1.5):
    for a, b in zip(rows, rows[1:], strict=False):
        slack = b[0] - a[0] + 1e-5
        assert math.dist(a[1:3], b[1:3]) <= max_speed * slack
        assert abs(turn(a[3], b[3])) <= max_turn_rate * slack


def run_demo(simulator, folder, *arguments, **settings):
    """Runs the demo as `make` does, and returns its exit status and its report."""
    report = folder / "report.json"
    command = [CHECKOUT / "scripts/demo.sh", simulator, "-p", f"report_file:={report}", *arguments]
    env = os.environ | {"DISPLAY": ""} | {key: str(value) for key, value in settings.items()}
    status = subprocess.run(command, env=env, timeout=900, check=False).returncode
    return status, json.loads(report.read_text())
