package motion

import (
	"cmp"
	"context"
	"math"
	"slices"

	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// A second of one priority is worth up to rankWeight of the next lower, and up to mostWeight of the
// lowest. So nobody makes a detour of minutes to save another a moment, and serving a goal counts for more still.
const rankWeight, mostWeight = 16, 256

func weigh(robots []*robot) {
	var ranks []int
	for _, r := range robots {
		ranks = append(ranks, r.Priority)
	}
	slices.Sort(ranks)
	ranks = slices.Compact(ranks)
	step := min(rankWeight, math.Pow(mostWeight, 1/float64(max(len(ranks)-1, 1))))
	for _, r := range robots {
		rank, _ := slices.BinarySearch(ranks, r.Priority)
		r.weight = math.Pow(step, float64(rank))
	}
}

// GiveWay replans each robot that some of a lower priority hold up, and then those round it.
// With onlyNew it leaves out the robots whose goals an earlier plan has served.
func (p *Planner) GiveWay(ctx context.Context, onlyNew bool) {
	urgent := slices.DeleteFunc(p.underWay(), func(r *robot) bool { return r.weight == 1 || r.idle() || onlyNew && !r.New })
	slices.SortStableFunc(urgent, func(a, b *robot) int { return cmp.Compare(b.weight, a.weight) })
	p.inParallel(ctx, min(len(urgent), 1), func(w *worker) {
		for _, r := range urgent {
			if w.catchUp(); w.soloWay(r) == nil || w.delay(r) < negligible {
				continue
			}
			a := attempt{legs: []leg{{robot: r}}, grace: 1, style: style{greed: 0.1, caution: wary, effort: quick}}
			for _, i := range w.inTheWay(w.soloWay(r), func(h *traffic.Hold) { h.From, h.To = h.From-leeway, h.To+leeway }) {
				if other := w.robots[i]; other.weight < r.weight && len(a.legs) < largestGroup {
					a.legs = append(a.legs, leg{robot: other})
				}
			}
			w.improve(&a)
		}
	})
}

// leeway is how many seconds before and after a robot another counts as in its way.
const leeway = 1
