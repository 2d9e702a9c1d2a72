//go:build ros

package planning

import (
	"image/color"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

type display struct {
	markers, ruleMarkers *ros.Publisher[msgs.MarkerArray]
	markerPace           node.Throttle
	shownRules           *occupancy.Rules
}

const markerPeriod = 200 * time.Millisecond

func (n *plannerNode) openDisplay(w *node.Wiring) {
	n.markers = node.Advertise[msgs.MarkerArray](w, "mapf/markers", ros.Latched)
	n.ruleMarkers = node.Advertise[msgs.MarkerArray](w, "mapf/rule_markers", ros.Latched)
}

func (n *plannerNode) publishMarkers() {
	if !n.markerPace.Due(markerPeriod) {
		return
	}
	if n.publishRules(); n.markers.Listeners() == 0 {
		return
	}
	all := n.clearedMarkers()
	for i, status := range n.status.Robots {
		for _, m := range robotMarkers(n.robots.ByName[status.Name], status, n.settings.Body(status.Name)) {
			m.Header, m.ID, m.Pose.Orientation.W, m.Color = all[0].Header, int32(i), 1, colourOf(palette.Robot(i), m.Color.A)
			all = append(all, m)
		}
	}
	n.markers.Publish(msgs.MarkerArray{Markers: all})
}

// clearedMarkers begins an array that replaces the last one.
func (n *plannerNode) clearedMarkers() []msgs.Marker {
	// With no stamp, RViz takes the latest transform rather than waiting for one.
	return []msgs.Marker{{Header: msgs.Header{FrameID: n.header().FrameID}, Action: msgs.MarkerDeleteAll}}
}

func colourOf(rgb color.RGBA, opacity float32) msgs.Colour {
	return msgs.Colour{R: float32(rgb.R) / 255, G: float32(rgb.G) / 255, B: float32(rgb.B) / 255, A: opacity}
}

func addPoints(m *msgs.Marker, points ...geom.Point) {
	for _, p := range points {
		m.Points = append(m.Points, msgs.Vector{X: p.X, Y: p.Y})
	}
}

func robotMarkers(r *robot, status fleet.RobotStatus, body planner.Body) []msgs.Marker {
	radius := body.Radius
	if body.Footprint != nil {
		radius = body.Footprint.Inner
	}
	var markers []msgs.Marker
	add := func(namespace string, kind int32, at geom.Point, height float64, scale msgs.Vector, opacity float32) *msgs.Marker {
		pose := msgs.Pose{Position: msgs.Vector{X: at.X, Y: at.Y, Z: height}}
		markers = append(markers, msgs.Marker{NS: namespace, Type: kind, Pose: pose, Scale: scale, Color: msgs.Colour{A: opacity}})
		return &markers[len(markers)-1]
	}
	disc := msgs.Vector{X: 2 * radius, Y: 2 * radius, Z: 0.05}
	if r.pose != nil {
		add("robots", msgs.MarkerCylinder, r.pose.Point, 0.1, disc, 1)
		add("names", msgs.MarkerText, r.pose.Add(geom.Point{Y: body.Radius + radius}), 0.5, msgs.Vector{Z: 1.5 * radius}, 1).Text = r.name + ":" + string(status.State)
		if body.Footprint != nil {
			outline := sketch.Placed(body.Footprint.Corners, *r.pose)
			addPoints(add("footprints", msgs.MarkerLineStrip, geom.Point{}, 0.1, msgs.Vector{X: radius / 8}, 1), append(outline, outline[0])...)
		}
	}
	if status.Goal != nil {
		add("goals", msgs.MarkerCylinder, status.Goal.Point, 0.03, disc, 0.3)
	}
	if len(r.waypoints) > 1 {
		line := add("paths", msgs.MarkerLineStrip, geom.Point{}, 0.02, msgs.Vector{X: radius / 6}, 0.7)
		for _, w := range r.waypoints {
			addPoints(line, w.Point)
		}
	}
	if len(r.stretch) > 1 {
		line := add("released", msgs.MarkerLineStrip, geom.Point{}, 0.04, msgs.Vector{X: radius * 0.7}, 1)
		for _, p := range r.stretch {
			addPoints(line, p.Point)
		}
	}
	return markers
}
