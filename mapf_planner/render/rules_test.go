package render_test

import (
	"math"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/render"
	"mapf_planner/mapf_planner/schedule"
)

func TestEveryPictureShowsTheRules(t *testing.T) {
	scene := oneRobot("a")
	scene.Map.Origin = geom.At(-3, 7, 1)
	testmap.Fill(scene.Map, 30, 30, 2, 10, occupancy.Occupied)
	// Places are measured along the map's rows, as the pictures are.
	at := func(x, y float64) geom.Point { return scene.Map.Origin.ToParent(geom.Point{X: x, Y: y}) }
	square := func(x, y float64, value int8) *occupancy.Map {
		return &occupancy.Map{Width: 1, Height: 1, Resolution: 1, Origin: geom.Pose{Point: at(x, y), Yaw: 1}, Data: []int8{value}}
	}
	scene.Rules = occupancy.Rules{
		KeepOut: square(2.5, 3, occupancy.Occupied), Speed: square(5, 3, 50), SpeedScale: occupancy.DefaultSpeedScale(),
		Lanes: []occupancy.Lane{{Polygon: geom.Polygon{at(7, 0.5), at(9, 0.5), at(9, 1.5), at(7, 1.5)}, Heading: 1}},
	}
	floor := testmap.Must(occupancy.NewFloorWithRules(scene.Map, occupancy.DefaultSettings(), scene.Rules))(t)
	pictures, zones := pixelsIn(t, scene), sketch.Zones(scene.Rules)
	pictures["grid"] = pixelsOf(render.Grid(floor, floor.Survey()), scene.Map)
	for kind, pixel := range pictures {
		slow := 0
		for i := range 80 {
			if pixel(5.1+0.01*float64(i), 3.1+0.003*float64(i)) == zones[0].Colour {
				slow++
			}
		}
		if slow < 10 || pixel(2.7, 3.5) != zones[1].Colour || pixel(2.3, 3.5) == zones[1].Colour || pixel(3.1, 3.5) == zones[1].Colour {
			t.Errorf("%s: the zones are not where the masks are, or hide a wall", kind)
		}
		if pixel(8, 1.5) != sketch.LaneColour || pixel(7.4, 1.1) != sketch.LaneColour || pixel(7.6, 1.1) == sketch.LaneColour {
			t.Errorf("%s: the lane lacks its outline, or an arrow along x", kind)
		}
	}
}

func TestAFootprintIsDrawnAtItsHeading(t *testing.T) {
	scene := oneRobot("a")
	outline := testmap.Must(occupancy.NewFootprint(geom.Polygon{{X: 1, Y: 0.3}, {X: -0.4, Y: 0.3}, {X: -0.4, Y: -0.3}, {X: 1, Y: -0.3}}))(t)
	scene.Tracks[0] = render.Track{Radius: outline.Radius, Footprint: outline, Waypoints: []schedule.Waypoint{{Pose: geom.At(5, 2, math.Pi/2)}}}
	for kind, at := range pixelsIn(t, scene) {
		if body := palette.Robot(0); at(5.25, 2.95) != body || at(4.75, 1.65) != body || at(5.35, 2) == body || at(5, 1.55) == body {
			t.Errorf("%s: the robot does not have its outline", kind)
		}
	}
}
