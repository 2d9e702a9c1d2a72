"""What the launch files pass to the nodes."""

import pytest
from stack import CHECKOUT

from mapf_arguments import ARGUMENTS, PLANNER_ONLY, Arguments, warehouse

COPY = str(CHECKOUT / "config/planner.yaml")


def arguments(defaults, **given):
    return Arguments({name: default for name, (default, _) in ARGUMENTS.items()} | given, defaults)


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))

    def write(node, parameters):
        (tmp_path / "p.yaml").write_text(f"{node}: {{ros__parameters: {{{parameters}}}}}")
        return "~/p.yaml"

    return write


def test_the_back_end_holds_unless_the_user_chose_another(write):
    def backend(**given):
        return arguments({}, **given).values("follower", {"backend": "nav2"}, []).get("backend")

    assert backend(params_file=COPY) == "nav2"
    assert backend(params_file=write("/**", "max_speed: 1")) == "nav2"
    assert backend(params_file=write("amcl", "backend: other")) == "nav2"
    assert backend(params_file=COPY, mapf_params_file=write("/**", "backend: cmd_vel")) is None


def test_the_fleet_file_beats_a_default():
    fleet = str(CHECKOUT / "sim/fleet.yaml")
    defaults = {"obstacle_margin": 0.1, "safety_margin": 0.3}
    values = arguments({}, fleet_file=fleet).values("planner", defaults, ["fleet_file"])
    assert values == {"safety_margin": 0.3, "fleet_file": fleet}


def test_the_clock_comes_from_the_argument_then_the_file(write):
    def clock(**given):
        setup = arguments(warehouse(), **given)
        return setup.values("follower", {}, ["use_sim_time"])["use_sim_time"]

    file = write("/a/b/mapf_planner", "use_sim_time: false")
    place = {"ros_namespace": "/a", "namespace": "b"}
    assert clock() and clock(params_file=COPY)
    assert not clock(params_file=file, **place)
    assert clock(params_file=file, use_sim_time="True", **place)
    with pytest.raises(ValueError, match="true or false"):
        clock(use_sim_time="ture")


def test_the_planner_gets_the_settings_for_a_working_day():
    given = {"state_file": "/var/lib/fleet/1.0", "queue_goals": "True", "absent_after": "30"}
    values = arguments({}, **given).values("planner", {}, PLANNER_ONLY)
    assert values == given | {"queue_goals": True, "absent_after": 30.0}
    with pytest.raises(ValueError, match="give seconds"):
        arguments({}, absent_after="soon")
