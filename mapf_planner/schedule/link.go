package schedule

import (
	"math"
	"slices"
)

// visit is a run of one robot's moves near a tile.
type visit struct{ robot, first, last int32 }

// visits finds earlier moves by place.
type visits struct {
	tileSize float64
	byTile   map[uint64]*[]visit
}

func (v visits) eachTile(m *Move, margin float64, create bool, do func(*[]visit)) {
	low, high := m.Bounds(margin)
	for y := math.Floor(low.Y / v.tileSize); y*v.tileSize <= high.Y; y++ {
		for x := math.Floor(low.X / v.tileSize); x*v.tileSize <= high.X; x++ {
			key := uint64(uint32(int32(x)))<<32 | uint64(uint32(int32(y)))
			tile := v.byTile[key]
			if tile == nil && create {
				tile = new([]visit)
				v.byTile[key] = tile
			}
			if tile != nil {
				do(tile)
			}
		}
	}
}

func (v visits) add(step Step, m *Move, margin float64) {
	robot, index := int32(step.Robot), int32(step.Index)
	v.eachTile(m, margin, true, func(tile *[]visit) {
		// A run that goes on is nearly always among the latest.
		for i := len(*tile) - 1; i >= max(len(*tile)-8, 0); i-- {
			if run := &(*tile)[i]; run.robot == robot && run.last == index-1 {
				run.last = index
				return
			}
		}
		*tile = append(*tile, visit{robot, index, index})
	})
}

// linkOffGrid orders each move that is off the grid with all moves that come near it.
func (s *Schedule) linkOffGrid(radii []float64, margin float64) {
	if len(s.Order) == 0 {
		return
	}
	largest := slices.Max(radii)
	size := max(2*(2*largest+margin), 0.1)
	onGrid, offGrid := visits{size, map[uint64]*[]visit{}}, visits{size, map[uint64]*[]visit{}}
	for _, step := range s.Order {
		task := s.Task(step)
		link := func(tile *[]visit) {
			for _, v := range *tile {
				if other := int(v.robot); other != step.Robot {
					s.linkVisit(step, v, radii[step.Robot]+radii[other]+margin)
				}
			}
		}
		offGrid.eachTile(&task.Move, 0, false, link)
		if reach := radii[step.Robot] + largest + margin; task.OnGrid {
			onGrid.add(step, &task.Move, 0)
		} else {
			onGrid.eachTile(&task.Move, reach, false, link)
			offGrid.add(step, &task.Move, reach)
		}
	}
}

// linkVisit makes a step wait for the latest move of a visit that comes within spacing of it.
func (s *Schedule) linkVisit(step Step, v visit, spacing float64) {
	segment, route := s.Task(step).Segment, s.Routes[v.robot]
	for i := int(v.last); i >= int(v.first); i-- {
		if segment.Within(route[i].Segment, spacing) {
			s.depend(step, Step{int(v.robot), i})
			return
		}
	}
}
