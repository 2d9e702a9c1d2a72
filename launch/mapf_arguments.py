"""Launch arguments to parameters. It does not import launch, so it can be tested without it."""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix, get_package_share_directory

Values = dict[str, Any]

# A parameter's argument is empty by default, so that it overrides no file unasked.
ARGUMENTS = {
    "robots": ("", "The robots' names, such as [alpha,beta]; or set them in a file"),
    "fleet_file": ("", "Fleet file with the robots and their settings"),
    "params_file": ("", "ROS parameter file; its values win over the fleet file's"),
    "mapf_params_file": ("", "Used instead of params_file, where that one is Nav2's"),
    "map_file": ("", "map_server file for the planner to load and publish"),
    "keepout_file": ("", "map_server file of a keep-out mask"),
    "speed_file": ("", "map_server file of a speed mask"),
    "lanes_file": ("", "File of one-way lanes"),
    "state_file": ("", "File in which goals, queues and the pause outlive the planner"),
    "queue_goals": ("", "Let a goal that cannot be served yet wait"),
    "absent_after": ("", "Seconds after which the fleet starts without a robot never seen"),
    "map_topic": ("map", "Topic of the map"),
    "namespace": ("", "Namespace of the nodes, and so of the robots' topics"),
    "use_sim_time": ("", "Take the time from /clock; unless set, true only with a simulator"),
    "rviz": ("false", "Also start RViz"),
}
SITE_FILES = ("map_file", "keepout_file", "speed_file", "lanes_file", "state_file")
PLANNER_ONLY = (*SITE_FILES, "queue_goals", "absent_after")


def shared(name: str) -> str:
    return str(Path(get_package_share_directory("mapf_planner"), name))


def warehouse() -> Values:
    """The planner's defaults in a simulation."""
    files = {"map_file": shared("sim/warehouse.yaml"), "fleet_file": shared("sim/fleet.yaml")}
    return files | {"use_sim_time": True}


def mapf(*arguments: str) -> str:
    program = Path(get_package_prefix("mapf_planner"), "lib/mapf_planner/mapf")
    done = subprocess.run([program, *arguments], capture_output=True, encoding="utf-8")
    if done.returncode:
        raise RuntimeError(done.stderr.strip())
    return done.stdout


class Arguments:
    """One launch's arguments, on top of the planner's defaults."""

    def __init__(self, given: dict[str, Any], defaults: Values) -> None:
        self.given = given
        file = self.given["mapf_params_file"] or self.given["params_file"]
        self.files = [str(Path(file).expanduser())] if file else []
        self.arguments: Values = {
            name: self.given[name] for name in ("fleet_file", *SITE_FILES) if self.given[name]
        }
        for name in ("use_sim_time", "queue_goals"):
            if self.given[name]:
                self.arguments[name] = self.is_on(name)
        if self.given["absent_after"]:
            self.arguments["absent_after"] = self.seconds("absent_after")
        if robots := self.given["robots"].strip("[] "):
            self.arguments["robots"] = [name.strip("'\" ") for name in robots.split(",")]
        # What the planner ends up with, for the other nodes to agree on.
        self.planner = {"use_sim_time": False} | defaults | self.chosen("planner", self.arguments)

    def is_on(self, name: str) -> bool:
        text = self.given[name].lower()
        if text not in ("true", "1", "yes", "on", "false", "0", "no", "off", ""):
            raise ValueError(f"{name} is {text!r}: give true or false")
        return text in ("true", "1", "yes", "on")

    def seconds(self, name: str) -> float:
        try:
            return float(self.given[name])
        except ValueError:
            raise ValueError(f"{name} is {self.given[name]!r}: give seconds") from None

    def chosen(self, kind: str, arguments: Values) -> Values:
        """All that the user gave a node. The nodes' own code says which source wins."""
        namespace = Path("/", self.given.get("ros_namespace", ""), self.given["namespace"])
        command = ["params", "--json", f"--node={namespace / f'mapf_{kind}'}"]
        # SetParameter and SetParametersFromFile leave pairs and paths in global_params.
        rules = [(name, json.dumps(value, ensure_ascii=False)) for name, value in arguments.items()]
        for source in [*self.given.get("global_params", []), *self.files, *rules]:
            if isinstance(source, tuple):
                command.append("--param={}:={}".format(*source))
            else:
                command.append(f"--params-file={source}")
        return {name: choice["value"] for name, choice in json.loads(mapf(*command)).items()}

    def values(self, kind: str, defaults: Values, takes: Sequence[str]) -> Values:
        """What to pass after the files: the arguments that a node takes, and unbeaten defaults."""
        arguments = {name: self.arguments[name] for name in takes if name in self.arguments}
        agreed = {"fleet_file", "use_sim_time"}.intersection(takes, self.planner)
        common = {name: self.planner[name] for name in agreed}
        chosen = self.chosen(kind, arguments)
        return {n: v for n, v in (common | defaults).items() if n not in chosen} | arguments
