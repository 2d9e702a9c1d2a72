package sketch

import (
	"image/color"
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Zone is the floor that has one rule, as anticlockwise rectangles in the map's frame.
type Zone struct {
	Patches []geom.Polygon
	Colour  color.RGBA
	// Closed is set for keep-out zones. The others limit speed.
	Closed bool
}

var (
	// LaneColour is that of a lane's Lines.
	LaneColour   = color.RGBA{20, 140, 110, 255}
	closedColour = color.RGBA{205, 150, 220, 255}
	// slowColours go from a mild limit to a strict one.
	slowColours = []color.RGBA{{250, 242, 190, 255}, {246, 228, 140, 255}, {235, 205, 90, 255}, {205, 170, 50, 255}}
)

// fullSpeed, in m/s, is what limits in m/s are shaded against.
const fullSpeed = 2

// Zones returns a site's speed zones, and then its keep-out zones.
func Zones(rules occupancy.Rules) []Zone {
	var slow []Zone
	for _, colour := range slowColours {
		slow = append(slow, Zone{Colour: colour})
	}
	slow = paint(slow, rules.Speed, func(value int8) int8 {
		return int8(math.Ceil((1 - rules.SpeedScale.Limit(value, fullSpeed)/fullSpeed) * float64(len(slowColours))))
	})
	return append(slow, paint([]Zone{{Colour: closedColour, Closed: true}}, rules.KeepOut, func(value int8) int8 {
		return value / occupancy.Occupied
	})...)
}

// maxPatches keeps a speckled mask to a few megabytes. Beyond it, pixels are merged.
const maxPatches = 20_000

// paint gives a mask's pixels to the zones that zoneOf numbers, from 1 on, and returns the zones that got any.
func paint(zones []Zone, mask *occupancy.Map, zoneOf func(value int8) int8) (painted []Zone) {
	if mask == nil {
		return nil
	}
	var numbers [256]int8
	for value := range occupancy.Occupied + 1 {
		numbers[value] = zoneOf(value)
	}
	zoneOf = func(value int8) int8 { return numbers[uint8(value)] }
	boxes, complete := Boxes(mask, zoneOf, maxPatches)
	for ; !complete; boxes, complete = Boxes(mask, zoneOf, maxPatches) {
		mask = halved(mask, zoneOf)
	}
	for _, b := range boxes {
		low, high := b.Centre.Sub(b.Size.Scale(0.5)), b.Centre.Add(b.Size.Scale(0.5))
		zone := &zones[b.Kind-1]
		zone.Patches = append(zone.Patches, Placed(geom.Polygon{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}, mask.Origin))
	}
	for _, zone := range zones {
		if len(zone.Patches) > 0 {
			painted = append(painted, zone)
		}
	}
	return painted
}

// halved merges each four pixels into the one with the highest rank.
func halved(m *occupancy.Map, rank func(value int8) int8) *occupancy.Map {
	half := &occupancy.Map{Width: (m.Width + 1) / 2, Height: (m.Height + 1) / 2, Resolution: 2 * m.Resolution, Origin: m.Origin}
	half.Data = make([]int8, half.Width*half.Height)
	for i, value := range m.Data {
		if merged := &half.Data[i/m.Width/2*half.Width+i%m.Width/2]; rank(value) > rank(*merged) {
			*merged = value
		}
	}
	return half
}

// Lines returns the lanes' outlines, and arrowheads inside them that point along their headings.
func Lines(lanes []occupancy.Lane) (lines []geom.Segment) {
	for _, lane := range lanes {
		frame := geom.Pose{Point: lane.Polygon[0], Yaw: lane.Heading}
		var outline geom.Polygon
		for i, corner := range lane.Polygon {
			lines, outline = append(lines, lane.Polygon.Side(i)), append(outline, frame.ToLocal(corner))
		}
		const spacing, mostInRow = 1.2, 20 // m
		low, high := outline.Bounds()
		extent := high.Sub(low)
		count := func(length float64) float64 { return min(math.Ceil(length/spacing), mostInRow) }
		step := geom.Point{X: extent.X / count(extent.X), Y: extent.Y / count(extent.Y)}
		size := min(step.X, step.Y) / 5
		for row := range int(count(extent.Y)) {
			for column := range int(count(extent.X)) {
				at := low.Add(geom.Point{X: (float64(column) + 0.5) * step.X, Y: (float64(row) + 0.5) * step.Y})
				if !outline.Contains(at) {
					continue
				}
				for _, side := range []float64{-size, size} {
					lines = append(lines, geom.Segment{From: frame.ToParent(at.Add(geom.Point{X: -size, Y: side})), To: frame.ToParent(at)})
				}
			}
		}
	}
	return lines
}
