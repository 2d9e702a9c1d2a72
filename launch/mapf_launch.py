"""What the launch files share: their arguments, and the planner, the follower and RViz."""

import json
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix, get_package_share_directory
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

Values = dict[str, Any]

# A parameter's argument is empty by default, so that it overrides no file unasked.
ARGUMENTS = {
    "robots": ("", "The robots' names, such as [alpha,beta]; or set them in a file"),
    "fleet_file": ("", "Fleet file with the robots and their settings"),
    "params_file": ("", "ROS parameter file; its values win over the fleet file's"),
    "mapf_params_file": ("", "Used instead of params_file, where that one is Nav2's"),
    "map_file": ("", "map_server file for the planner to load and publish"),
    "map_topic": ("map", "Topic of the map"),
    "namespace": ("", "Namespace of the nodes, and so of the robots' topics"),
    "use_sim_time": ("", "Take the time from /clock; unless set, true only with a simulator"),
    "rviz": ("false", "Also start RViz"),
}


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


def verbatim(value: Any) -> Any:
    """Keeps launch from reading text as YAML."""
    if isinstance(value, list):
        return ParameterValue(value)
    return ParameterValue(value, value_type=str) if isinstance(value, str) else value


class Setup:
    """One launch's arguments, and the nodes that they make."""

    def __init__(self, context: LaunchContext, defaults: Values) -> None:
        self.given = context.launch_configurations
        file = self.given["mapf_params_file"] or self.given["params_file"]
        self.files = [str(Path(file).expanduser())] if file else []
        self.arguments: Values = {
            name: self.given[name] for name in ("fleet_file", "map_file") if self.given[name]
        }
        if self.given["use_sim_time"]:
            self.arguments["use_sim_time"] = self.is_on("use_sim_time")
        if robots := self.given["robots"].strip("[] "):
            self.arguments["robots"] = [name.strip("'\" ") for name in robots.split(",")]
        # What the planner ends up with, for the other nodes to agree on.
        self.planner = {"use_sim_time": False} | defaults | self.chosen("planner", self.arguments)

    def is_on(self, name: str) -> bool:
        text = self.given[name].lower()
        if text not in ("true", "1", "yes", "on", "false", "0", "no", "off", ""):
            raise ValueError(f"{name} is {text!r}: give true or false")
        return text in ("true", "1", "yes", "on")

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

    def node(self, package: str, executable: str, **options: Any) -> Node:
        return Node(
            package=package,
            executable=executable,
            namespace=self.given["namespace"],
            remappings=[("map", self.given["map_topic"])],
            output="screen",
            **options,
        )

    def own_node(self, kind: str, defaults: Values, takes: Sequence[str]) -> Node:
        """One of this package's nodes, with the arguments that it takes."""
        arguments = {name: self.arguments[name] for name in takes if name in self.arguments}
        agreed = {"fleet_file", "use_sim_time"}.intersection(takes, self.planner)
        common = {name: self.planner[name] for name in agreed}
        chosen = self.chosen(kind, arguments)
        values = {n: v for n, v in (common | defaults).items() if n not in chosen} | arguments
        parameters = [*self.files, {name: verbatim(value) for name, value in values.items()}]
        return self.node("mapf_planner", f"mapf_{kind}_node", parameters=parameters)


def describe(
    planner: Values | None = None,
    follower: Values | None = None,
    simulator: Callable[[Setup], list[Action]] = lambda _: [],
    with_follower: bool = True,
    **arguments: tuple[str, str],
) -> LaunchDescription:
    """planner and follower are those nodes' defaults. Each argument is a default and its help."""

    def start(context: LaunchContext) -> list[Action]:
        setup = Setup(context, planner or {})
        takes = ["robots", "fleet_file", "use_sim_time"]
        nodes = [setup.own_node("planner", planner or {}, [*takes, "map_file"])]
        if setup.is_on("follower"):
            nodes.append(setup.own_node("follower", follower or {}, takes))
        if setup.is_on("rviz"):
            view = ["-d", shared("config/fleet.rviz")]
            clock = {"use_sim_time": setup.planner["use_sim_time"]}
            nodes.append(setup.node("rviz2", "rviz2", arguments=view, parameters=[clock]))
        return [*nodes, *simulator(setup)]

    arguments["follower"] = (str(with_follower).lower(), "Also start the follower")
    declared = [
        DeclareLaunchArgument(name, default_value=default, description=text)
        for name, (default, text) in (ARGUMENTS | arguments).items()
    ]
    # The group keeps our empty params_file from a Nav2 that is included after us.
    return LaunchDescription([GroupAction([*declared, OpaqueFunction(function=start)])])
