package fleet_test

import (
	"runtime"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/sim/scatter"
)

// BenchmarkGoalStream keeps 50 robots moving while one of them gets a new goal
// every second. An iteration is one goal: run it with -benchtime 200x.
func BenchmarkGoalStream(b *testing.B) {
	const robots = 50
	m, _, err := format.LoadMap(testmap.Shared(b, "ros-maps", "nav2-warehouse", "warehouse.yaml"))
	w := newWorld(b, fleet.DefaultConfig(), testmap.Must(m, err)(b))
	places := scatter.Places(w.floor, w.rng)
	goals := slices.Clone(places[robots : 2*robots])
	for _, start := range places[:robots] {
		w.addBody(start)
	}
	w.restart()
	for i, goal := range goals {
		w.send(i, goal)
	}
	w.run(5 * time.Second)
	latencies, heaps := make([]time.Duration, b.N), []float64{}
	for n := range b.N {
		i := n % robots
		goals[i], _ = scatter.Apart(places, goals, 1, w.rng)
		began := time.Now()
		w.send(i, goals[i])
		w.runUntil(time.Minute, "a path to the new goal", func() bool { return endOf(w.timetable.Paths[i]).Distance(goals[i]) < 1e-6 })
		latencies[n] = time.Since(began)
		if w.run(time.Second); n == b.N/10 || n == b.N-1 {
			heaps = append(heaps, liveMiB())
		}
	}
	slices.Sort(latencies)
	b.ReportMetric(1000*latencies[b.N/2].Seconds(), "median-ms")
	b.ReportMetric(1000*latencies[b.N*99/100].Seconds(), "p99-ms")
	b.ReportMetric(heaps[0], "MiB-at-a-tenth")
	b.ReportMetric(heaps[len(heaps)-1], "MiB-at-the-end")
}

func endOf(p fleet.Path) geom.Point { return p.Waypoints[len(p.Waypoints)-1].Point }

func liveMiB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}
