"""The fleet in Gazebo Classic's physics, and the worlds as libsdformat reads them."""

import subprocess

import pytest
from plane import mapf, run_demo
from stack import CHECKOUT


def test_eight_robots_cross_the_warehouse_without_contact(tmp_path):
    status, report = run_demo("gazebo", tmp_path)
    assert (status, report["failure"]) == (0, "")
    assert (report["robots"], report["goals_reached"], report["goals_replaced"]) == (8, 8, 4)
    assert report["held_for"] >= 20 and report["halts"] == 0
    assert min(report["least_gap_to_robots"], report["least_gap_to_obstacles"]) > 0


def test_they_collide_without_coordination(tmp_path):
    status, report = run_demo("gazebo", tmp_path, COORDINATION="off")
    assert status == 1
    assert "touches" in report["failure"]


def test_a_robot_has_the_outline_of_its_footprint(tmp_path):
    """The disc round it does not fit the aisles, and Gazebo reports each touch of its corners."""
    fleet = tmp_path / "fleet.yaml"
    fleet.write_text(
        "obstacle_margin: 0.03\nmax_speed: 0.7\n"
        "footprint: [[0.4, 0.25], [-0.4, 0.25], [-0.4, -0.25], [0.4, -0.25]]\n"
        "robots:\n"
        "  - {name: small, start: [-6, 3, 0], goal: [-5.5, 2], robot_radius: 0.15}\n"
        "  - {name: long, start: [-6, 1, 0], goal: [6, 1]}\n"
    )
    world = mapf("world", "--map", CHECKOUT / "sim/warehouse.yaml", "--fleet", fleet)
    assert world.count('<collision name="rim') == 4
    status, report = run_demo("gazebo", tmp_path, "-p", "hold_time:=0", FLEET=fleet)
    assert (status, report["failure"], report["halts"]) == (0, "", 0)
    assert 0 < report["least_gap_to_obstacles"] < 0.15


@pytest.fixture(scope="module")
def read_world(tmp_path_factory):
    program = tmp_path_factory.mktemp("sdf") / "read_world"
    listing = subprocess.check_output(["pkg-config", "--list-package-names"], text=True)
    library = [name for name in listing.split() if name.startswith("sdformat")]
    assert library, "libsdformat is missing: install libsdformat-dev"
    flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", library[0]], text=True)
    source = CHECKOUT / "test/read_world.cc"
    subprocess.run(["g++", "-std=c++17", source, "-o", program, *flags.split()], check=True)
    return lambda path: subprocess.run([program, path], capture_output=True, text=True)


@pytest.mark.parametrize("kind", ["classic", "harmonic"])
def test_libsdformat_reads_the_world(read_world, kind, tmp_path):
    world = CHECKOUT / f"sim/warehouse_{kind}.sdf"
    result = read_world(world)
    assert (result.returncode, result.stderr) == (0, "")
    assert len(result.stdout.split()) == 10
    broken = tmp_path / "broken.sdf"
    broken.write_text(world.read_text().replace("<child>left_wheel", "<child>no_wheel"))
    assert read_world(broken).returncode != 0


def test_names_that_sdf_reserves_make_a_valid_world(read_world, tmp_path):
    fleet, world = tmp_path / "fleet.yaml", tmp_path / "world.sdf"
    robots = [f"{{name: {n}, start: [-6, {y}]}}" for y, n in enumerate(["world", "__a__", "b/c"])]
    fleet.write_text(f"robots: [{', '.join(robots)}]")
    world.write_text(mapf("world", "--map", CHECKOUT / "sim/warehouse.yaml", "--fleet", fleet))
    assert read_world(world).returncode == 0
