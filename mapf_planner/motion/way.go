package motion

import (
	"context"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion/internal/curve"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/schedule"
)

// wayFinder makes one robot's way: it searches, shapes the result, and fits that into the traffic.
type wayFinder struct {
	ctx    context.Context
	search search
	shaper curve.Shaper
}

// find returns a way that goes on from the end of another, or nil. The search only estimates the
// times. If its way does not fit and there is no deadline, it is made again with more caution.
func (f *wayFinder) find(q query, before *traffic.Way) *traffic.Way {
	r, deadline := q.robot, q.deadline
	q.from, q.deadline = r.departFrom(before), deadline+searchError*(deadline-r.driver.Start.Time)
	for {
		stops := f.search.run(f.ctx, q)
		if stops == nil {
			return nil
		}
		var way *traffic.Way
		if len(stops) > 1 && r.terrain().field != nil {
			way = f.fit(f.shape(stops), deadline)
		}
		if way == nil && (len(stops) == 1 || r.terrain().field == nil || q.caution == 1) {
			points := make([]geom.Point, len(stops))
			for k, stop := range stops {
				points[k] = stop.Point
			}
			way = f.fit(points, deadline)
		}
		if way != nil || q.caution == 1 || deadline < traffic.Forever {
			return way
		}
		q.caution = min(3*q.caution+0.15, 1)
	}
}

func (f *wayFinder) fit(points []geom.Point, deadline float64) *traffic.Way {
	s := &f.search
	moves := slices.Clip(s.from.way.Planned())
	for k := 1; k < len(points); k++ {
		drive := geom.Segment{From: points[k-1], To: points[k]}
		if !s.terrain.passable(drive) || s.terrain.shape.Floor.Against(drive, laneMargin/2) {
			return nil
		}
		moves = s.terrain.cut(moves, s.robot.index, drive)
	}
	if s.robot.Footprint != nil && !s.robot.hasRoomFor(moves) {
		return nil
	}
	return s.table.Fit(&s.robot.driver, moves, deadline)
}

// hasRoomFor checks the turns of a robot with a footprint.
func (r *robot) hasRoomFor(moves []schedule.Move) bool {
	trail := r.trailAfter(r.base)
	trail.Shape = r.terrain().shape
	return !slices.ContainsFunc(moves, func(m schedule.Move) bool { return trail.Take(m) != nil }) &&
		(trail.Pose.Distance(r.Goal) > geom.Epsilon || trail.CanTurnTo(r.FinalYaw))
}

// searchError is the share by which a search may overrate a way.
const searchError = 0.03

const (
	// wallPenalty is what a drive without any comfort costs, in seconds.
	wallPenalty = curve.Mild
	// robotPenalty outweighs any gain, but leaves the rest of a line free to be improved.
	robotPenalty = 100
)

// shape returns a quick line along the last search's stops, on which that search's times are still free.
func (f *wayFinder) shape(stops []curve.Stop) []geom.Point {
	s := &f.search
	terrain, first, last := s.terrain, stops[0].Point, stops[len(stops)-1].Point
	comfort := comfortOn(terrain.shape.Floor)
	tightFirst, tightLast := terrain.tight(first), terrain.tight(last)
	f.shaper.Corners, f.shaper.Yaw, f.shaper.Speed, f.shaper.FinalYaw = s.robot.corners(), s.from.Yaw, s.from.speed, s.robot.FinalYaw
	f.shaper.Slowdown = terrain.slow.seconds
	f.shaper.Penalty = func(drive geom.Segment, turning bool, from, to float64) float64 {
		reach := slimReach(terrain.shape)
		if turning {
			reach = terrain.shape.Reach()
		}
		gap := terrain.field.Along(drive, reach, reach+comfort)
		if gap < reach && (turning || drive.From != first && drive.To != last || !terrain.passable(drive)) || !terrain.allowed(drive) ||
			tightFirst && drive.From == first && !terrain.fitsEnd(drive, &s.from.Yaw, false) ||
			tightLast && drive.To == last && !terrain.fitsEnd(drive, s.robot.FinalYaw, true) {
			return math.Inf(1)
		}
		if s.table.Delay(drive, from, to, s.lead-traffic.Reaction, s.trail/2, s.robot.base) > 0 {
			return robotPenalty
		}
		return wallPenalty * min(reach+comfort-gap, comfort) / comfort
	}
	f.shaper.Shape(stops, s.effort)
	return f.shaper.Points()
}

// refit times the moves of a known way anew. Moves of the grid stage are too long for that.
func refit(table *traffic.Table, r *robot, known *traffic.Way, deadline float64) *traffic.Way {
	if slices.ContainsFunc(known.Planned(), func(m schedule.Move) bool { return m.Length() > traffic.Piece+geom.Epsilon }) {
		return nil
	}
	return table.Fit(&r.driver, known.Planned(), deadline)
}
