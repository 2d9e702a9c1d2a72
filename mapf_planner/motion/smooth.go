package motion

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/motion/internal/curve"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/schedule"
)

// Smooth cuts the corners of the ways that run on the grid, and keeps the order in which robots meet. Where
// only the grid stage could untangle them, that gains more than replanning a few against the slow rest.
func (p *Planner) Smooth(ctx context.Context) {
	onGrid := slices.DeleteFunc(slices.Clone(p.robots), func(r *robot) bool {
		return !slices.ContainsFunc(p.ways[r.index].Planned(), func(m schedule.Move) bool { return m.OnGrid }) || r.terrain().field == nil
	})
	if len(onGrid) == 0 {
		return
	}
	before, next := slices.Clone(p.ways), counter(len(onGrid))
	// At half the pace there is time to spare between one robot and the next, whatever their lines.
	for i, way := range p.ways {
		slow := *way
		slow.Claims, slow.Finishes = doubled(way.Claims), doubled(way.Finishes)
		p.ways[i] = traffic.Timed(slow, p.robots[i].driver.Kept)
	}
	p.inParallel(ctx, len(onGrid), func(w *worker) {
		for k, more := next(); more && ctx.Err() == nil; k, more = next() {
			w.catchUp()
			if way := w.reshape(w.table, onGrid[k], w.seen[onGrid[k].index]); way != nil {
				w.table.Set(way.Robot, way)
				w.commit([]int{way.Robot}, -strayCost)
			}
		}
	})
	if p.ways = p.timed(p.Moves(), true); p.costOf(before) < p.costOf(p.ways) {
		p.ways = before
	}
}

func doubled(times []float64) []float64 {
	times = slices.Clone(times)
	for k := range times {
		times[k] *= 2
	}
	return times
}

// reshape returns a way along a quicker line near a known one, or nil.
func (f *wayFinder) reshape(table *traffic.Table, r *robot, known *traffic.Way) *traffic.Way {
	f.search.prepare(query{table: table, robot: r, from: r.departFrom(r.base), style: style{effort: quick}})
	stops := []curve.Stop{{Point: r.Start}}
	for k := known.Committed; k < len(known.Moves); k++ {
		last := &stops[len(stops)-1]
		last.Leave = max(last.Arrive, known.Finishes[k]-known.Moves[k].Length()/r.Limits.MaxSpeed)
		stops = append(stops, curve.Stop{Point: known.Moves[k].To, Arrive: known.Finishes[k], Leave: known.Finishes[k]})
	}
	return f.fit(f.shape(stops), traffic.Forever)
}
