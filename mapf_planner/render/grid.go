package render

import (
	"image"
	"image/color"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/occupancy"
)

// Grid draws a floor's cells and edges over its map: the main region in blue and the others
// in grey. Below them is the survey's floor: pale blue if reached, orange if missed, red if tight.
// The site's rules are drawn as in replays, but with speed zones hatched.
func Grid(floor *occupancy.Floor, survey occupancy.Survey) image.Image {
	const pixelsPerCell, smallest, largest = 12, 1000, 6000
	side := min(max(pixelsPerCell*max(floor.Grid.Width(), floor.Grid.Height()), smallest), largest)
	c, local, cell := newCanvas(floor.Map, floor.Settings.OccupiedThreshold, side), floor.Map.Origin.ToLocal, floor.Settings.Cell()
	shade := func(places []geom.Point, rgb color.RGBA) {
		ink := c.ink(rgb)
		for _, p := range places {
			c.disc(local(p), max(0.72*survey.Spacing, floor.Settings.RobotRadius), ink)
		}
	}
	shade(survey.Reached, color.RGBA{208, 226, 250, 255})
	shade(survey.Missed, color.RGBA{255, 190, 100, 255})
	shade(survey.Tight, color.RGBA{240, 120, 120, 255})
	c.zones(floor.Rules, floor.Map.Origin, true)
	main, cutOff := c.ink(color.RGBA{43, 108, 215, 255}), c.ink(color.RGBA{130, 136, 146, 255})
	inMain := floor.InMainRegion()
	for from := range grid.Cell(floor.Grid.Len()) {
		ink := cutOff
		if inMain(from) {
			ink = main
		}
		c.disc(local(floor.Centre(from)), cell/7, ink)
		for _, to := range floor.Grid.Neighbours(from) {
			if to > from {
				c.line(local(floor.Centre(from)), local(floor.Centre(to)), cell/20, ink)
			}
		}
	}
	c.lanes(floor.Rules, floor.Map.Origin)
	return c.Paletted
}
