package dispatch_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

var episodes = flag.Uint64("episodes", 8, "episodes of random work on cramped floors, from -seed on")

// chaos is a cramped floor with a few stations, some of which overlap, and senders that keep changing their minds.
type chaos struct {
	*world
	stations []geom.Point
}

func newChaos(t *testing.T, seed uint64) chaos {
	rng, config := rand.New(rand.NewPCG(seed, 5)), testConfig()
	m := testmap.Empty(80+rng.IntN(50), 60+rng.IntN(40), 0.1)
	for range 4 + rng.IntN(8) {
		long, short := 5+rng.IntN(35), 1+rng.IntN(6)
		if rng.IntN(2) == 0 {
			long, short = short, long
		}
		testmap.Fill(m, rng.IntN(m.Width), rng.IntN(m.Height), long, short, occupancy.Occupied)
	}
	config.Motion, config.KeepOrder, config.Robots = []string{planner.Free, planner.Free, planner.Grid}[seed%3], seed%2 == 0, map[string]planner.Body{}
	robots := 4 + rng.IntN(7)
	for i := range robots {
		config.Robots[fmt.Sprint("r", i)] = planner.Body{Radius: []float64{0.15, 0.22}[i%2], Priority: rng.IntN(3)}
	}
	floor := testmap.Must(occupancy.NewFloor(m, config.Floor))(t)
	var places []geom.Point
	for _, cell := range floor.Grid.LargestComponent() {
		places = append(places, floor.Centre(cell))
	}
	rng.Shuffle(len(places), func(i, j int) { places[i], places[j] = places[j], places[i] })
	c := chaos{newWorld(t, config, m, places[:robots]...), places[robots-1 : robots+3]}
	if beside := c.stations[0].Add(at(0.3, 0.1)); c.config.Terrain(c.floor, "r1").CheckTrip(c.stations[0], beside) == nil {
		c.stations = append(slices.Clip(c.stations), beside)
	}
	c.rng, c.messageDelay, c.poseLoss = rng, 200*time.Millisecond, 0.2
	return c
}

func (c chaos) disturb() {
	robot := c.rng.IntN(len(c.robots))
	r, up := c.robots[robot], c.now >= c.downUntil
	switch {
	case c.every(8*time.Second) && up:
		stops := make([]dispatch.Stop, 1+c.rng.IntN(3))
		for i := range stops {
			stops[i] = stop(c.stations[c.rng.IntN(len(c.stations))], []float64{0, 0, 2, 14}[c.rng.IntN(4)])
			if yaw := 6 * c.rng.Float64(); c.rng.IntN(2) == 0 {
				stops[i].Yaw = &yaw
			}
		}
		c.assign(robot, stops...)
	case c.every(time.Minute) && up:
		r.owe()
		c.must(c.Cancel(r.name))
	case c.every(30 * time.Second):
		r.heldUntil = c.after(50 * time.Second)
	case c.every(40 * time.Second):
		r.muteUntil = c.after(10 * time.Second)
	case c.every(time.Minute):
		c.restart(c.after(3*time.Second) - c.now)
	case c.every(2*time.Minute) && up:
		c.Pause()
	case c.every(4*time.Second) && up:
		c.Resume()
	}
}

func TestRandomWorkOnCrampedFloorsIsAllDone(t *testing.T) {
	for seed := *shiftSeed; seed < *shiftSeed+*episodes; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newChaos(t, seed)
			for c.now < 4*time.Minute {
				c.disturb()
				c.step()
			}
			c.run(5 * time.Second)
			c.Resume()
			c.finish(30 * time.Minute)
		})
	}
}
