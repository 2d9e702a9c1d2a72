package render

import (
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/occupancy"
)

// laneWidth is that of a lane's lines, in metres.
const laneWidth = 0.04

// zones draws the masks where the map has no wall. If hatched, what is under speed zones shows through.
func (c canvas) zones(rules occupancy.Rules, origin geom.Pose, hatched bool) {
	for _, zone := range sketch.Zones(rules) {
		ink := c.ink(zone.Colour)
		for _, patch := range zone.Patches {
			for i := range patch {
				patch[i] = origin.ToLocal(patch[i])
			}
			c.eachPixelIn(patch, func(x, y int) {
				if pixel := &c.Pix[y*c.Stride+x]; *pixel != inkWall && (zone.Closed || !hatched || (x+y)%8 < 3) {
					*pixel = ink
				}
			})
		}
	}
}

func (c canvas) lanes(rules occupancy.Rules, origin geom.Pose) {
	ink := c.ink(sketch.LaneColour)
	for _, s := range sketch.Lines(rules.Lanes) {
		c.line(origin.ToLocal(s.From), origin.ToLocal(s.To), laneWidth, ink)
	}
}
