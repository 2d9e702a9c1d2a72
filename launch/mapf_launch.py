"""What the launch files share: the planner, the follower and RViz."""

from collections.abc import Callable, Sequence
from typing import Any

from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from launch import Action, LaunchContext, LaunchDescription

from mapf_arguments import ARGUMENTS, PLANNER_ONLY, Arguments, Values, shared


def verbatim(value: Any) -> Any:
    """Keeps launch from reading text as YAML."""
    if isinstance(value, list):
        return ParameterValue(value)
    return ParameterValue(value, value_type=str) if isinstance(value, str) else value


class Setup(Arguments):
    """Makes the nodes of one launch."""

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
        values = self.values(kind, defaults, takes)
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
        setup = Setup(context.launch_configurations, planner or {})
        takes = ["robots", "fleet_file", "use_sim_time"]
        nodes = [setup.own_node("planner", planner or {}, [*takes, *PLANNER_ONLY])]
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
