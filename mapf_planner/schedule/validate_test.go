package schedule_test

import (
	"math"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

func TestATrailCatchesBrokenRules(t *testing.T) {
	m, mask := testmap.Empty(50, 14, 0.1), testmap.Empty(50, 14, 0.1)
	testmap.Fill(mask, 30, 0, 2, 14, occupancy.Occupied)
	outline := testmap.Must(occupancy.NewFootprint(geom.Polygon{{X: 0.6, Y: 0.2}, {X: -0.6, Y: 0.2}, {X: -0.6, Y: -0.2}, {X: 0.6, Y: -0.2}}))(t)
	lane := occupancy.Lane{Polygon: geom.Polygon{{X: 3}, {X: 4}, {X: 3, Y: 2}}, Heading: math.Pi}
	for want, c := range map[string]struct {
		rules   occupancy.Rules
		outline *occupancy.Footprint
		yaw     float64
	}{
		"keep-out zone":   {rules: occupancy.Rules{KeepOut: mask}},
		"speed limit":     {rules: occupancy.Rules{Speed: mask, SpeedScale: occupancy.SpeedScale{Type: occupancy.Percent, Multiplier: 0.5}}},
		"against a lane":  {rules: occupancy.Rules{Lanes: []occupancy.Lane{lane}}},
		"no room to turn": {outline: outline, yaw: 3},
	} {
		floor := testmap.Must(occupancy.NewFloorWithRules(m, occupancy.DefaultSettings(), c.rules))(t)
		trail := schedule.Trail{Shape: floor.Disc(0.22), Pose: geom.At(2, 1, c.yaw), TopSpeed: 1}
		if c.outline != nil {
			trail.Shape.Radius, trail.Shape.Footprint = c.outline.Radius, c.outline
		}
		move := drive(0, 2, 4)
		// Only a robot that is caught in a zone may use this mark.
		move.Leaving = true
		testmap.WantError(t, trail.Take(move), want)
	}
}
