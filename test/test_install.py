"""How the build finds Go, and how the demo keeps away from real robots."""

import os
import re
import shutil
import subprocess

import pytest
from stack import CHECKOUT


def test_the_first_go_on_path_that_is_new_enough_is_used(tmp_path):
    for version in "1.18", "1.22", "1.30":
        (tmp_path / version).mkdir()
        (tmp_path / version / "go").write_text(f"#!/bin/sh\necho go version go{version}.1")
        (tmp_path / version / "go").chmod(0o755)
    finder = CHECKOUT / "cmake/find_go.cmake"
    project = f'cmake_minimum_required(VERSION 3.16)\nproject(p NONE)\ninclude("{finder}")'
    (tmp_path / "CMakeLists.txt").write_text(project)

    def found(*versions):
        path = ":".join([*(str(tmp_path / v) for v in versions), os.environ["PATH"]])
        command = [shutil.which("cmake"), "-S", tmp_path, "-B", tmp_path / "build"]
        said = subprocess.check_output(command, env=os.environ | {"PATH": path}, text=True)
        return re.search(r"Using .*/(.*)/go", said)[1]

    assert found("1.18", "1.22", "1.30") == "1.22"
    assert found("1.30", "1.22") == "1.30"


@pytest.mark.parametrize(
    ("wanted", "installed", "used"),
    [
        ("zenoh", ["zenoh", "fastrtps"], "rmw_fastrtps_cpp"),
        ("cyclonedds", ["fastrtps", "cyclonedds"], "rmw_cyclonedds_cpp"),
        ("zenoh", ["zenoh"], None),
        (None, ["zenoh"], None),
    ],
)
def test_demos_only_use_a_middleware_that_stays_local(tmp_path, wanted, installed, used):
    (tmp_path / "lib").mkdir()
    for name in installed:
        (tmp_path / f"lib/librmw_{name}_cpp.so").touch()
    env = {"ROS_DISTRO": "jazzy", "AMENT_PREFIX_PATH": str(tmp_path), "CYCLONEDDS_URI": "peers.xml"}
    env |= {"RMW_IMPLEMENTATION": f"rmw_{wanted}_cpp"} if wanted else {}
    script = ". scripts/common.sh; keep_to_this_computer; echo $RMW_IMPLEMENTATION $CYCLONEDDS_URI"
    done = subprocess.run(
        ["bash", "-c", script], cwd=CHECKOUT, env=env, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout.strip()) == ((0, used) if used else (2, ""))
    assert used or "could reach real robots" in done.stderr


def test_the_manifest_has_what_the_launch_files_use():
    manifest = (CHECKOUT / "package.xml").read_text()
    code = "".join(file.read_text() for file in (CHECKOUT / "launch").glob("*.py"))
    used = set(re.findall(r"""(?:\.node|share_directory)\(["'](\w+)""", code))
    used |= set(re.findall(r"^from (launch\w*|ament\w+)", code, re.MULTILINE))
    assert {"rviz2", "ros_gz_sim", "ament_index_python"} <= used
    assert used - set(re.findall(r"<exec_depend>(\w+)", manifest)) == {"mapf_planner"}
