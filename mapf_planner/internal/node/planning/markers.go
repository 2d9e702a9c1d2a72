//go:build ros

package planning

import (
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

type display struct {
	markers    *ros.Publisher[msgs.MarkerArray]
	markerPace node.Throttle
}

const markerPeriod = 200 * time.Millisecond

func (n *plannerNode) publishMarkers() {
	if !n.markerPace.Due(markerPeriod) || n.markers.Listeners() == 0 {
		return
	}
	// With no stamp, RViz takes the latest transform rather than waiting for one.
	header := msgs.Header{FrameID: n.header().FrameID}
	all := []msgs.Marker{{Header: header, Action: msgs.MarkerDeleteAll}}
	for i, status := range n.status.Robots {
		rgb := palette.Robot(i)
		for _, m := range robotMarkers(n.robots.ByName[status.Name], status, n.settings.Body(status.Name).Radius) {
			m.Header, m.ID, m.Pose.Orientation.W = header, int32(i), 1
			m.Color.R, m.Color.G, m.Color.B = float32(rgb.R)/255, float32(rgb.G)/255, float32(rgb.B)/255
			all = append(all, m)
		}
	}
	n.markers.Publish(msgs.MarkerArray{Markers: all})
}

func robotMarkers(r *robot, status fleet.RobotStatus, radius float64) []msgs.Marker {
	var markers []msgs.Marker
	add := func(namespace string, kind int32, at geom.Point, height float64, scale msgs.Vector, opacity float32) *msgs.Marker {
		pose := msgs.Pose{Position: msgs.Vector{X: at.X, Y: at.Y, Z: height}}
		markers = append(markers, msgs.Marker{NS: namespace, Type: kind, Pose: pose, Scale: scale, Color: msgs.Colour{A: opacity}})
		return &markers[len(markers)-1]
	}
	disc := msgs.Vector{X: 2 * radius, Y: 2 * radius, Z: 0.05}
	if r.pose != nil {
		add("robots", msgs.MarkerCylinder, r.pose.Point, 0.1, disc, 1)
		add("names", msgs.MarkerText, r.pose.Add(geom.Point{Y: 2 * radius}), 0.5, msgs.Vector{Z: 1.5 * radius}, 1).Text = r.name + ":" + string(status.State)
	}
	if status.Goal != nil {
		add("goals", msgs.MarkerCylinder, status.Goal.Point, 0.03, disc, 0.3)
	}
	if len(r.waypoints) > 1 {
		line := add("paths", msgs.MarkerLineStrip, geom.Point{}, 0.02, msgs.Vector{X: radius / 6}, 0.7)
		for _, w := range r.waypoints {
			line.Points = append(line.Points, msgs.Vector{X: w.X, Y: w.Y})
		}
	}
	if len(r.stretch) > 1 {
		line := add("released", msgs.MarkerLineStrip, geom.Point{}, 0.04, msgs.Vector{X: radius * 0.7}, 1)
		for _, p := range r.stretch {
			line.Points = append(line.Points, msgs.Vector{X: p.X, Y: p.Y})
		}
	}
	return markers
}
