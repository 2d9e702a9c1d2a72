"""What RViz is given to draw of site rules and footprints."""

import numpy as np
import pytest
from nav_msgs.msg import OccupancyGrid
from plane import grid, room
from robots import Fleet
from stack import CHECKOUT, LATCHED
from visualization_msgs.msg import Marker, MarkerArray


def drawn(heard):
    return {m.ns: m for m in heard[-1].markers if m.ns} if heard else {}


def bounds(marker):
    places = np.array([(p.x, p.y) for p in marker.points])
    return pytest.approx([*places.min(0), *places.max(0)], abs=1e-6)


def test_rules_are_drawn_until_they_are_lifted(ros):
    lanes = ros.folder / "lanes.yaml"
    lanes.write_text("one_way: [{polygon: [[1, 3], [6, 3], [6, 4], [1, 4]], heading: 0}]")
    assert "Value: mapf/rule_markers" in (CHECKOUT / "config/fleet.rviz").read_text()
    heard = ros.listen(MarkerArray, "mapf/rule_markers")
    ros.start("planner", robots=["a"], lanes_file=lanes)
    ros.send("map", room(), LATCHED)
    ros.send("keepout_filter_mask", room((2, 1, 3, 2)), LATCHED)
    ros.send("speed_filter_mask", grid(np.full((2, 4), 50), 0.5, (5, 0, 0)), LATCHED)
    ros.until(lambda: set(drawn(heard)) == {"keepout", "speed", "lanes"})
    assert {name: (m.type, bounds(m)) for name, m in drawn(heard).items()} == {
        "keepout": (Marker.TRIANGLE_LIST, [2, 1, 3, 2]),
        "speed": (Marker.TRIANGLE_LIST, [5, 0, 7, 1]),
        "lanes": (Marker.LINE_LIST, [1, 3, 6, 4]),
    }
    ros.send("keepout_filter_mask", OccupancyGrid())
    ros.until(lambda: set(drawn(heard)) == {"speed", "lanes"})
    assert heard[-1].markers[0].action == Marker.DELETEALL


def test_a_footprint_is_drawn_round_its_robot(ros):
    Fleet(ros, {"a": (2, 3)})
    heard = ros.listen(MarkerArray, "mapf/markers")
    outline = "[[0.5, 0.2], [-0.3, 0.2], [-0.3, -0.2], [0.5, -0.2]]"
    ros.start("planner", robots=["a"], **{"a.footprint": outline})
    ros.send("map", room(), LATCHED)
    ros.until(lambda: "footprints" in drawn(heard))
    assert bounds(drawn(heard)["footprints"]) == [1.7, 2.8, 2.5, 3.2]
    assert drawn(heard)["robots"].scale.x == pytest.approx(0.4)
