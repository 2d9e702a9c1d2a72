package clearance_test

import (
	"math/rand/v2"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/motion/internal/clearance"
	"mapf_planner/mapf_planner/occupancy"
)

func TestItIsNeverTooHighAndBarelyTooLow(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m := testmap.Cluttered(rng)
		m.Resolution = []float64{0.03, 0.1, 0.5}[seed%3]
		const reach = 0.25
		floor := testmap.Must(occupancy.NewFloor(m, occupancy.DefaultSettings()))(t)
		field := clearance.New(m, floor.Settings.Blocks, clearance.ScaleFor(m, reach))
		for range 300 {
			from := m.Origin.ToParent(geom.Point{X: 80 * rng.Float64(), Y: 60 * rng.Float64()}.Scale(m.Resolution))
			drive := geom.Segment{From: from, To: from.Add(geom.Point{X: 2 * rng.Float64()}.Rotate(7 * rng.Float64()))}
			for got, want := range map[float64]float64{
				min(field.At(from, 0.4), 0.4): testmap.Clearance(m, from, 0.4), field.Along(drive, 0, 0.4): floor.Clearance(drive, 0.4),
			} {
				if got > want+1e-9 || want >= reach && got < want-0.005 {
					t.Fatalf("seed %d: %g for %v, not %g", seed, got, drive, want)
				}
			}
		}
	}
}
