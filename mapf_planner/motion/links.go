package motion

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
)

// linksFrom returns the ways onto the roadmap for a robot at p. yaw, if not nil, is its heading.
func (t Terrain) linksFrom(p geom.Point, yaw *float64) []roadmap.Link {
	return t.links(p, yaw, false, t.allowed)
}

// linksTo returns the ways from the roadmap to p, where the robot is to have the heading yaw if that is not nil.
func (t Terrain) linksTo(p geom.Point, yaw *float64) []roadmap.Link {
	return t.links(p, yaw, true, t.allowed)
}

func (t Terrain) links(p geom.Point, yaw *float64, arriving bool, allowed func(geom.Segment) bool) []roadmap.Link {
	// Legs are looked for from p outwards.
	driven := func(leg geom.Segment) geom.Segment {
		if arriving {
			return geom.Segment{From: leg.To, To: leg.From}
		}
		return leg
	}
	var links []roadmap.Link
	if t.tight(p) {
		links = t.tightLinks(p, yaw, arriving)
	} else {
		disc := t
		disc.shape.Footprint = nil
		links = t.around(p, func(leg geom.Segment) bool { return disc.passable(driven(leg)) })
	}
	for i, link := range links {
		leg := geom.Stay(p)
		for _, corner := range append(slices.Clip(link.Via), t.unruled.Places[link.Node]) {
			leg = geom.Segment{From: leg.To, To: corner}
			if links[i].Length += leg.Length() + t.slow.seconds(leg)*t.top; !allowed(driven(leg)) {
				links[i].Length = math.Inf(1)
			}
		}
	}
	return slices.DeleteFunc(links, func(link roadmap.Link) bool { return math.IsInf(link.Length, 1) })
}

// tight reports whether a robot at p has a footprint that it cannot turn all the way round.
func (t Terrain) tight(p geom.Point) bool {
	return t.shape.Footprint != nil && t.shape.Floor.Clearance(geom.Stay(p), t.shape.Reach()+doubt) < t.shape.Reach()+doubt
}

// fitsEnd reports whether a footprint can drive a straight that begins or ends at a heading, which may be nil.
func (t Terrain) fitsEnd(drive geom.Segment, yaw *float64, arriving bool) bool {
	switch {
	case yaw == nil || math.Abs(geom.Turn(*yaw, drive.Heading())) < 1e-6:
	case arriving && !t.shape.Sweeps(geom.Stay(drive.To), drive.Heading(), *yaw):
		return false
	case !arriving && !t.shape.Sweeps(geom.Stay(drive.From), *yaw, drive.Heading()):
		return false
	}
	return t.passable(drive)
}

// rays is the number of headings in which a way out of a tight place is looked for.
const rays = 48

// tightLinks lead straight between a tight place and where there is room to turn, and on from there.
func (t Terrain) tightLinks(p geom.Point, yaw *float64, arriving bool) (links []roadmap.Link) {
	var headings []float64
	if yaw != nil && arriving {
		headings = append(headings, *yaw+math.Pi)
	} else if yaw != nil {
		headings = append(headings, *yaw)
	}
	for _, bridge := range t.bridges {
		if bridge.DistanceTo(p) < t.shape.Radius {
			headings = append(headings, geom.Segment{From: p, To: bridge.From}.Heading(), geom.Segment{From: p, To: bridge.To}.Heading())
		}
	}
	for k := range rays {
		headings = append(headings, 2*math.Pi*float64(k)/rays)
	}
	for _, heading := range headings {
		room, found := t.roomAlong(p, heading)
		drive := geom.Segment{From: p, To: room}
		if arriving {
			drive = geom.Segment{From: room, To: p}
		}
		if !found || !t.fitsEnd(drive, yaw, arriving) {
			continue
		}
		for _, link := range t.around(room, t.passable) {
			links = append(links, roadmap.Link{Node: link.Node, Via: append([]geom.Point{room}, link.Via...)})
		}
	}
	return links
}

// roomAlong returns the first place in a direction where the robot can turn, if no wall comes first.
func (t Terrain) roomAlong(p geom.Point, heading float64) (geom.Point, bool) {
	step, wanted := geom.Point{X: 2 * doubt}.Rotate(heading), t.shape.Reach()+2*doubt
	for {
		p = p.Add(step)
		if gap := t.shape.Floor.Clearance(geom.Stay(p), wanted); gap >= wanted || gap < t.shape.Footprint.Inner {
			return p, gap >= wanted
		}
	}
}
