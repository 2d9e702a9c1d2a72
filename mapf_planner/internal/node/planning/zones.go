//go:build ros

package planning

import (
	"image/color"
	"reflect"

	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sketch"
)

// publishRules draws the rules in force. They have their own topic, as they are large and seldom change.
func (n *plannerNode) publishRules() {
	if n.floor == nil || n.shownRules != nil && reflect.DeepEqual(*n.shownRules, n.floor.Rules) || n.ruleMarkers.Listeners() == 0 {
		return
	}
	rules := n.floor.Rules
	n.shownRules = &rules
	all := n.clearedMarkers()
	add := func(namespace string, kind int32, height float64, scale msgs.Vector, rgb color.RGBA, opacity float32) *msgs.Marker {
		m := msgs.Marker{Header: all[0].Header, NS: namespace, ID: int32(len(all)), Type: kind, Scale: scale, Color: colourOf(rgb, opacity)}
		m.Pose.Position.Z, m.Pose.Orientation.W = height, 1
		all = append(all, m)
		return &all[len(all)-1]
	}
	for _, zone := range sketch.Zones(rules) {
		namespace, height := "speed", 0.005
		if zone.Closed {
			namespace, height = "keepout", 0.01
		}
		m := add(namespace, msgs.MarkerTriangleList, height, msgs.Vector{X: 1, Y: 1, Z: 1}, zone.Colour, 0.7)
		for _, p := range zone.Patches {
			addPoints(m, p[0], p[1], p[2], p[0], p[2], p[3])
		}
	}
	if len(rules.Lanes) > 0 {
		m := add("lanes", msgs.MarkerLineList, 0.015, msgs.Vector{X: 0.04}, sketch.LaneColour, 1)
		for _, s := range sketch.Lines(rules.Lanes) {
			addPoints(m, s.From, s.To)
		}
	}
	n.ruleMarkers.Publish(msgs.MarkerArray{Markers: all})
}
