package occupancy

import (
	"cmp"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
)

// Labelling numbers the connected region at a point in the map's frame, or returns -1.
type Labelling func(geom.Point) int

// region is what samples show of one label, along the map's rows and columns.
type region struct {
	label     int
	area      float64
	low, high geom.Point
}

// MainRegion returns the label of the floor that robots are meant for, or -1 if
// there is none. That is the largest region, unless it is the white exterior of a
// building. The regions are those of a disc that keeps reach metres from obstacles.
func (f *Floor) MainRegion(reach float64, label Labelling) int {
	regions := f.sampleRegions(label)
	if building, _ := f.findBuilding(regions, reach, label); building >= 0 {
		return building
	}
	if len(regions) == 0 {
		return -1
	}
	return regions[0].label
}

// findBuilding returns the largest enclosed region, if it is more than a closet
// in an open hall, and the regions that fill the image's corners. Otherwise it returns -1.
func (f *Floor) findBuilding(regions []region, reach float64, label Labelling) (building int, outdoors []int) {
	inset := reach + f.Settings.Cell()/2
	for _, x := range []float64{inset, f.obstacles.width - inset} {
		for _, y := range []float64{inset, f.obstacles.height - inset} {
			p := f.Map.Origin.ToParent(geom.Point{X: x, Y: y})
			if l := label(p); l >= 0 && f.Clearance(geom.Stay(p), inset) >= inset-geom.Epsilon {
				outdoors = append(outdoors, l)
			}
		}
	}
	i := slices.IndexFunc(regions, func(r region) bool { return !slices.Contains(outdoors, r.label) })
	// One free corner is more often a wall that was cropped off.
	if len(outdoors) < 2 || i < 0 {
		return -1, nil
	}
	const leastShare, leastArea = 0.1, 8 // m²
	if r := regions[i]; r.area >= leastShare*regions[0].area || r.area >= leastArea && f.holdsMostWalls(r, inset+1) {
		return r.label, outdoors
	}
	return -1, nil
}

// holdsMostWalls reports whether a region's box, grown by margin, lies within the map and
// holds most of what is drawn on it, as with a small building on a large canvas.
func (f *Floor) holdsMostWalls(r region, margin float64) bool {
	low, high := geom.Segment{From: r.low, To: r.high}.Bounds(margin)
	m, lead := f.Map, 0
	for i, value := range m.Data {
		if !f.Settings.Blocks(value) {
			continue
		}
		if x, y := float64(i%m.Width)*m.Resolution, float64(i/m.Width)*m.Resolution; x >= low.X && x <= high.X && y >= low.Y && y <= high.Y {
			lead++
		} else {
			lead--
		}
	}
	return lead > 0 && min(low.X, low.Y) > 0 && high.X < f.obstacles.width && high.Y < f.obstacles.height
}

// sampleRegions returns the regions, largest first.
func (f *Floor) sampleRegions(label Labelling) []region {
	var regions []region
	index, spacing := map[int]int{}, f.sampleSpacing()
	f.eachSample(func(local geom.Point) {
		l := label(f.Map.Origin.ToParent(local))
		if l < 0 {
			return
		}
		if _, seen := index[l]; !seen {
			index[l], regions = len(regions), append(regions, region{label: l, low: local, high: local})
		}
		r := &regions[index[l]]
		r.area, r.low.X, r.high = r.area+spacing*spacing, min(r.low.X, local.X), geom.Point{X: max(r.high.X, local.X), Y: local.Y}
	})
	slices.SortStableFunc(regions, func(a, b region) int { return cmp.Compare(b.area, a.area) })
	return regions
}

// InMainRegion returns a test of whether a cell belongs to the grid's MainRegion.
func (f *Floor) InMainRegion() func(grid.Cell) bool { return f.inMainRegionOf(anywhere) }

func anywhere(geom.Point) bool { return true }

// inMainRegionOf looks only at the cells whose centres are within some part of the floor.
func (f *Floor) inMainRegionOf(within func(geom.Point) bool) func(grid.Cell) bool {
	main := f.MainRegion(f.Settings.reach(), func(p geom.Point) int {
		at := f.Map.Origin.ToLocal(p).Sub(f.first).Scale(1 / f.Settings.Cell())
		if c := f.Grid.At(int(math.Round(at.X)), int(math.Round(at.Y))); c != grid.NoCell && within(f.centres[c]) {
			return int(f.component[c])
		}
		return -1
	})
	return func(c grid.Cell) bool { return int(f.component[c]) == main }
}

// Indoors returns the cells of the main region, less an exterior that open doors join to it.
func (f *Floor) Indoors() []grid.Cell { return f.IndoorsOf(f.InMainRegion()) }

// IndoorsOf is Indoors for a main region that need not be the grid's.
func (f *Floor) IndoorsOf(main func(grid.Cell) bool) (cells []grid.Cell) {
	type key struct{}
	outside := Derived(f, key{}, f.beyondDoors)
	for c := range grid.Cell(f.Grid.Len()) {
		if !outside[c] && main(c) {
			cells = append(cells, c)
		}
	}
	return cells
}

// beyondDoors shuts ever wider doors, by looking at the floor of ever larger discs,
// until a building shows. It then marks the cells that are nearer to the exterior than to any room.
func (f *Floor) beyondDoors() []bool {
	outside := make([]bool, f.Grid.Len())
	for _, doorWidth := range []float64{1, 1.5, 2, 3} {
		radius := max(doorWidth/2, f.Settings.reach())
		wide := newSpace(&f.obstacles, f.Map.Origin, f.Settings.Cell()/4, radius)
		label := func(p geom.Point) int { return wide.part(p, 0) }
		building, outdoors := f.findBuilding(f.sampleRegions(label), radius, label)
		if building < 0 {
			continue
		}
		var front []grid.Cell
		reached := make([]bool, f.Grid.Len())
		for c, centre := range f.centres {
			if l := label(centre); l >= 0 {
				front, reached[c], outside[c] = append(front, grid.Cell(c)), true, slices.Contains(outdoors, l)
			}
		}
		for ; len(front) > 0; front = front[1:] {
			for _, n := range f.Grid.Neighbours(front[0]) {
				if !reached[n] {
					front, reached[n], outside[n] = append(front, n), true, outside[front[0]]
				}
			}
		}
		break
	}
	return outside
}
