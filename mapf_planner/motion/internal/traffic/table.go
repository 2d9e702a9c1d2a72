package traffic

import (
	"cmp"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Piece is the longest move of a new way, in metres. Shorter ones let robots
// follow each other more closely, and make for more of them.
const Piece = 0.25

// longestQuery is the longest hold, in metres, that can be looked up.
const longestQuery = 2 * Piece

// maxTiles bounds a table's memory.
const maxTiles = 1 << 16

// Table finds the holds of one way per robot by place and time.
type Table struct {
	ways []*Way
	// A robot keeps margin from others, and none is larger than largest.
	margin, largest float64
	low             geom.Point
	perMetre        float64
	columns, rows   int
	tiles           [][]pass
}

// pass is a run of one way's holds that matter to a tile.
type pass struct {
	from, to    float64
	way         *Way
	first, last int32
}

// NewTable returns an empty table for the floor between two corners.
func NewTable(robots int, low, high geom.Point, largest, margin float64) *Table {
	size := high.Sub(low)
	tile := max(2*largest+margin, math.Sqrt(size.X*size.Y/maxTiles), max(size.X, size.Y)/maxTiles)
	t := &Table{ways: make([]*Way, robots), margin: margin, largest: largest, low: low, perMetre: 1 / tile}
	t.columns, t.rows = int(size.X/tile)+1, int(size.Y/tile)+1
	t.tiles = make([][]pass, t.columns*t.rows)
	return t
}

// Way returns a robot's way, or nil.
func (t *Table) Way(robot int) *Way { return t.ways[robot] }

func (t *Table) tileAt(p geom.Point) (column, row int) {
	p = p.Sub(t.low).Scale(t.perMetre)
	return min(max(int(p.X), 0), t.columns-1), min(max(int(p.Y), 0), t.rows-1)
}

// Set replaces a robot's way. With nil the robot is off the floor.
func (t *Table) Set(robot int, w *Way) {
	old := t.ways[robot]
	if old == w {
		return
	}
	t.ways[robot] = w
	t.eachTile(old, func(tile *[]pass, _ int32) {
		if i := slices.IndexFunc(*tile, func(p pass) bool { return p.way == old }); i >= 0 {
			last := len(*tile) - 1
			(*tile)[i], *tile = (*tile)[last], (*tile)[:last]
		}
	}, nil)
	t.eachTile(w, func(tile *[]pass, k int32) {
		*tile = append(*tile, pass{w.Holds[k].From, w.Holds[k].To, w, k, k})
	}, func(tile []pass, k int32) {
		p := &tile[len(tile)-1]
		p.from, p.to, p.last = min(p.from, w.Holds[k].From), max(p.to, w.Holds[k].To), k
	})
}

// eachTile calls enter for each tile that a hold matters to and the hold before it does not, and remain for the rest.
func (t *Table) eachTile(w *Way, enter func(tile *[]pass, hold int32), remain func(tile []pass, hold int32)) {
	if w == nil {
		return
	}
	wasLeft, wasBottom, wasRight, wasTop := 0, 0, -1, -1
	for k, hold := range w.Holds {
		low, high := hold.Bounds(w.Radius + t.largest + t.margin + longestQuery/2)
		left, bottom := t.tileAt(low)
		right, top := t.tileAt(high)
		for row := bottom; row <= top; row++ {
			for column := left; column <= right; column++ {
				if tile := &t.tiles[row*t.columns+column]; column < wasLeft || column > wasRight || row < wasBottom || row > wasTop {
					enter(tile, int32(k))
				} else if remain != nil {
					remain(*tile, int32(k))
				}
			}
		}
		wasLeft, wasBottom, wasRight, wasTop = left, bottom, right, top
	}
}

// near returns the passes that matter to the middle of a hold no longer than longestQuery.
func (t *Table) near(middle geom.Point) []pass {
	column, row := t.tileAt(middle)
	return t.tiles[row*t.columns+column]
}

func clash(a, b *Hold, spacing float64) bool {
	switch {
	case a.Still && b.Still:
		return false
	case a.Still:
		return b.Encroaches(a.Segment, spacing)
	case b.Still:
		return a.Encroaches(b.Segment, spacing)
	}
	return a.Within(b.Segment, spacing)
}

// eachConflict visits the holds of other ways that rule out h, which is no longer than longestQuery. visit may shorten h.
func (t *Table) eachConflict(h *Hold, own *Way, visit func(other *Hold, robot int)) {
	middle, half := h.circle()
	for _, p := range t.near(middle) {
		if p.from >= h.To || p.to <= h.From || p.way.Robot == own.Robot {
			continue
		}
		spacing := own.Radius + p.way.Radius + t.margin
		for k := p.last; k >= p.first; k-- {
			other := &p.way.Holds[k]
			if other.From >= h.To || other.To <= h.From {
				continue
			}
			// Most are told apart by the circles round them.
			d, apart := other.middle.Sub(middle), spacing+half+other.half
			if d.Dot(d) < apart*apart && clash(h, other, spacing) {
				visit(other, p.way.Robot)
			}
		}
	}
}

// Conflict returns until when h is ruled out for the robot of a way, or zero if it is not.
func (t *Table) Conflict(h Hold, own *Way) (until float64) {
	t.eachConflict(&h, own, func(other *Hold, _ int) { until, h.From = other.To, other.To })
	return until
}

// EachConflict visits the robots that rule out h, some of them more than once.
func (t *Table) EachConflict(h Hold, own *Way, visit func(robot int)) {
	t.eachConflict(&h, own, func(_ *Hold, robot int) { visit(robot) })
}

// FreeUntil returns for how long the robot of a way may stay at its end, from some time on.
func (t *Table) FreeUntil(own *Way, from float64) float64 {
	stay := Stay(own.End, from, Forever)
	t.eachConflict(&stay, own, func(other *Hold, _ int) { stay.To = other.From })
	return stay.To
}

// Delay returns how much later a drive at an even speed between two times must be made, for the
// first hold that rules it out to have ended, or zero. The robot of the way needs each place
// from lead before it gets there until trail after.
func (t *Table) Delay(drive geom.Segment, from, to, lead, trail float64, own *Way) float64 {
	count := max(math.Ceil(drive.Length()/longestQuery), 1)
	step, duration := drive.To.Sub(drive.From).Scale(1/count), max(to-from, 0)/count
	hold := Hold{Segment: geom.Stay(drive.From)}
	for k := 0.0; k < count; k++ {
		hold.Segment = geom.Segment{From: hold.Segment.To, To: hold.Segment.To.Add(step)}
		hold.From, hold.To = from+k*duration-lead, from+(k+1)*duration+trail
		if until := t.Conflict(hold, own); until > 0 {
			return until - hold.From + 1e-6
		}
	}
	return 0
}

// Span is a stretch of time.
type Span struct{ From, To float64 }

// Busy appends to spans the times at which a robot of this radius cannot be at p, by their beginning. They may overlap.
func (t *Table) Busy(spans []Span, at geom.Point, radius float64) []Span {
	first := len(spans)
	for _, p := range t.near(at) {
		spacing, own := radius+p.way.Radius+t.margin-geom.Epsilon, len(spans)
		for k := p.first; k <= p.last; k++ {
			hold := &p.way.Holds[k]
			d := hold.middle.Sub(at)
			if square := d.Dot(d); square >= (spacing+hold.half)*(spacing+hold.half) || square >= spacing*spacing && hold.DistanceTo(at) >= spacing {
				continue
			}
			if last := len(spans) - 1; last >= own && hold.From <= spans[last].To && hold.To >= spans[last].From {
				spans[last] = Span{min(spans[last].From, hold.From), max(spans[last].To, hold.To)}
			} else {
				spans = append(spans, Span{hold.From, hold.To})
			}
		}
	}
	if len(spans) > first+1 {
		slices.SortFunc(spans[first:], func(a, b Span) int { return cmp.Compare(a.From, b.From) })
	}
	return spans
}
