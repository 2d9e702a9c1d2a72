package occupancy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
)

// Floor is a map as robots of one size see it. A cell is free if the robot's
// disc is clear at its centre, and an edge is open if the disc is clear all
// along it. A Floor never changes, so goroutines may share it. Its methods take
// and return metres in the map's frame.
type Floor struct {
	Map      *Map
	Settings Settings
	Grid     *grid.Grid
	Rules    Rules

	// solid is the map with the keep-out zones as obstacles.
	solid     *Map
	lanes     []lane
	obstacles obstacles
	offset    offset
	// first is the centre of cell (0, 0), measured from the map's origin along its rows and columns.
	first     geom.Point
	centres   []geom.Point
	component []int32
	sizes     []int
	derived   *sync.Map
}

// NewFloor lays a grid over a map, at the offset that keeps the most floor
// connected. Time and memory grow in proportion to the map's area. The map must
// not change afterwards.
func NewFloor(m *Map, s Settings) (*Floor, error) { return NewFloorWithRules(m, s, Rules{}) }

// NewFloorWithRules is NewFloor for a site with rules. They must not change afterwards either.
func NewFloorWithRules(m *Map, s Settings, rules Rules) (*Floor, error) {
	return newFloor(m, s, rules, nil)
}

// Update returns the floor of a changed map. It leaves the grid where it is
// unless another offset is clearly better, so that routes stay steady.
func (f *Floor) Update(m *Map) (*Floor, error) { return f.UpdateWithRules(m, f.Rules) }

// UpdateWithRules is Update with other rules.
func (f *Floor) UpdateWithRules(m *Map, rules Rules) (*Floor, error) {
	if m.Width != f.Map.Width || m.Height != f.Map.Height || m.Resolution != f.Map.Resolution {
		return newFloor(m, f.Settings, rules, nil)
	}
	return newFloor(m, f.Settings, rules, &f.offset)
}

func newFloor(m *Map, s Settings, rules Rules, current *offset) (*Floor, error) {
	if err := cmp.Or(m.Check(), s.Check(), rules.Check()); err != nil {
		return nil, err
	}
	columns, rows := float64(m.Width)*m.Resolution/s.Cell()+1, float64(m.Height)*m.Resolution/s.Cell()+1
	if columns*rows > grid.MaxArea {
		return nil, fmt.Errorf("cells of %.3g m make a grid of %.0f x %.0f, past the limit of %d cells: check the map's resolution, or raise cell_size",
			s.Cell(), columns, rows, grid.MaxArea)
	}
	return layGrid(m, withKeepOut(m, rules.KeepOut), s, rules, current), nil
}

func layGrid(m, solid *Map, s Settings, rules Rules, current *offset) *Floor {
	byRow, byColumn := findObstacles(solid, s)
	l := newLattice(&byRow, &byColumn, s)
	f := &Floor{Map: m, Settings: s, Rules: rules, solid: solid, lanes: prepareLanes(rules.Lanes), obstacles: byRow, offset: l.bestOffset(current), derived: &sync.Map{}}
	f.first = geom.Point{X: float64(f.offset.x), Y: float64(f.offset.y)}.Scale(l.step)
	width, height := l.size(f.offset)
	// The caller has checked the size.
	g, _ := grid.New(max(width, 1), max(height, 1), func(x, y int) bool { return l.free(f.offset, x, y) })
	var closed []grid.Edge
	f.centres = make([]geom.Point, g.Len())
	for c := range grid.Cell(g.Len()) {
		x, y := g.XY(c)
		f.centres[c] = m.Origin.ToParent(f.first.Add(geom.Point{X: float64(x), Y: float64(y)}.Scale(s.Cell())))
		if n := g.At(x+1, y); n != grid.NoCell && !l.openX(f.offset, x, y) {
			closed = append(closed, grid.Edge{c, n})
		}
		if n := g.At(x, y+1); n != grid.NoCell && !l.openY(f.offset, x, y) {
			closed = append(closed, grid.Edge{c, n})
		}
	}
	f.Grid = g.Restrict(closed)
	f.component, f.sizes = f.Grid.Components()
	return f
}

// Fitting returns the floor with a grid that also fits a robot of this radius.
func (f *Floor) Fitting(radius float64) *Floor {
	type key float64
	if radius <= f.Settings.RobotRadius {
		return f
	}
	return Derived(f, key(radius), func() *Floor {
		s := f.Settings
		s.RobotRadius = radius
		s.CellSize = s.Cell()
		return layGrid(f.Map, f.solid, s, f.Rules, nil)
	})
}

// WithoutKeepOut returns the floor as it would be without its keep-out zones.
func (f *Floor) WithoutKeepOut() *Floor {
	type key struct{}
	if f.Rules.KeepOut == nil {
		return f
	}
	return Derived(f, key{}, func() *Floor {
		rules := f.Rules
		rules.KeepOut = nil
		return layGrid(f.Map, f.Map, f.Settings, rules, nil)
	})
}

// Solid returns the map with the keep-out zones as obstacles. Its pixels may be smaller.
func (f *Floor) Solid() *Map { return f.solid }

// Derived returns what build returned when it was first called for this floor
// and key. As with a context's values, the key should be of the caller's own type.
func Derived[T any](f *Floor, key any, build func() T) T {
	once, known := f.derived.Load(key)
	if !known {
		once, _ = f.derived.LoadOrStore(key, sync.OnceValue(build))
	}
	return once.(func() T)()
}

// Centre returns a cell's centre.
func (f *Floor) Centre(c grid.Cell) geom.Point { return f.centres[c] }

// Origin returns the outer corner of cell (0, 0), turned as the map is.
func (f *Floor) Origin() geom.Pose {
	half := f.Settings.Cell() / 2
	return geom.Pose{Point: f.Map.Origin.ToParent(f.first.Sub(geom.Point{X: half, Y: half})), Yaw: f.Map.Origin.Yaw}
}

// Regions returns the number of cells in each connected part of the grid, largest first.
func (f *Floor) Regions() []int {
	sizes := slices.Clone(f.sizes)
	slices.SortFunc(sizes, func(a, b int) int { return b - a })
	return sizes
}

// Clearance returns the distance from s to the nearest obstacle, keep-out zone or edge
// of the map, or limit if that is less.
func (f *Floor) Clearance(s geom.Segment, limit float64) float64 {
	return f.obstacles.clearance(geom.Segment{From: f.Map.Origin.ToLocal(s.From), To: f.Map.Origin.ToLocal(s.To)}, limit)
}

// Passable reports whether a robot may drive s. One that starts too close to an
// obstacle, as localisation noise can have it, may leave if it gets no closer.
func (f *Floor) Passable(s geom.Segment) bool { return f.disc().Passable(s) }

func (f *Floor) disc() Shape { return f.Disc(f.Settings.RobotRadius) }

// CellsNear returns the free cells whose centres are within distance of s.
func (f *Floor) CellsNear(s geom.Segment, distance float64) []grid.Cell {
	inCells := func(p geom.Point) geom.Point {
		return f.Map.Origin.ToLocal(p).Sub(f.first).Scale(1 / f.Settings.Cell())
	}
	low, high := geom.Segment{From: inCells(s.From), To: inCells(s.To)}.Bounds(distance / f.Settings.Cell())
	var cells []grid.Cell
	for y := math.Ceil(max(low.Y, 0)); y <= min(high.Y, float64(f.Grid.Height()-1)); y++ {
		for x := math.Ceil(max(low.X, 0)); x <= min(high.X, float64(f.Grid.Width()-1)); x++ {
			if c := f.Grid.At(int(x), int(y)); c != grid.NoCell && s.DistanceTo(f.centres[c]) <= distance {
				cells = append(cells, c)
			}
		}
	}
	return cells
}

// EdgesNear returns the open edges that come closer to s than distance.
func (f *Floor) EdgesNear(s geom.Segment, distance float64) []grid.Edge {
	var edges []grid.Edge
	for _, c := range f.CellsNear(s, distance+f.Settings.Cell()) {
		for _, n := range f.Grid.Neighbours(c) {
			if n > c && s.Within(geom.Segment{From: f.centres[c], To: f.centres[n]}, distance) {
				edges = append(edges, grid.Edge{c, n})
			}
		}
	}
	return edges
}

// MaxLeg is the longest straight drive between the grid and a place off it, in cells.
const MaxLeg = 2.5

// Entrances returns the cells that a robot at p can drive straight to, nearest first.
func (f *Floor) Entrances(p geom.Point) []grid.Cell {
	cells := slices.DeleteFunc(f.CellsNear(geom.Stay(p), MaxLeg*f.Settings.Cell()), func(c grid.Cell) bool {
		return !f.Passable(geom.Segment{From: p, To: f.centres[c]})
	})
	slices.SortStableFunc(cells, func(a, b grid.Cell) int { return cmp.Compare(p.Distance(f.centres[a]), p.Distance(f.centres[b])) })
	return cells
}
