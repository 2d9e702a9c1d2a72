package fleet_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

var (
	chaosMoves  = flag.Int("moves", 30_000, "moves to drive in the random simulation")
	chaosMotion = flag.String("motion", "", "the random simulation's motion; by default a third of the episodes are on the grid")
	firstSeed   = flag.Uint64("first-seed", 0, "seed of the random simulation's first episode")
)

// chaos is a world in which everything that can go wrong does.
type chaos struct {
	*world
	original *occupancy.Map
}

func newChaos(t *testing.T, seed uint64, reckless bool) chaos {
	rng := rand.New(rand.NewPCG(seed, 7))
	m := testmap.Empty(70+rng.IntN(50), 60+rng.IntN(30), 0.1)
	m.Origin = geom.At(rng.Float64()*20-10, rng.Float64()*20-10, rng.Float64()*6)
	for range 4 + rng.IntN(8) {
		long, short := 5+rng.IntN(30), 1+rng.IntN(6)
		if rng.IntN(2) == 0 {
			long, short = short, long
		}
		testmap.Fill(m, rng.IntN(m.Width), rng.IntN(m.Height), long, short, occupancy.Occupied)
	}
	// Some walls are at an angle to the pixels.
	for range rng.IntN(3) {
		wall, length := geom.At(7*rng.Float64(), 6*rng.Float64(), 6*rng.Float64()), 1+2*rng.Float64()
		testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { p = wall.ToLocal(p); return p.X > 0 && p.X < length && p.Y > 0 && p.Y < 0.2 })
	}
	config := testConfig()
	config.Motion, config.Robots = *chaosMotion, map[string]planner.Body{}
	if config.Motion == "" {
		config.Motion = []string{planner.Free, planner.Grid, planner.Free}[seed%3]
	}
	for i := 0; i < 12 && seed%2 == 0; i++ {
		config.Robots[fmt.Sprint("r", i)] = planner.Body{Radius: []float64{0.13, 0.22, 0.32}[i%3], Limits: schedule.Limits{MaxSpeed: 0.2 + 0.4*rng.Float64()}}
	}
	c := chaos{newWorld(t, config, m), m}
	c.rng, c.reckless = rng, reckless
	c.messageDelay, c.jobDelay, c.poseLoss = 300*time.Millisecond, 1500*time.Millisecond, 0.2
	for count := 4 + rng.IntN(9); len(c.bodies) < count; {
		radius := config.Body(fmt.Sprint("r", len(c.bodies))).Radius
		if p := c.freePlace(radius); c.nearestBody(p) > radius+0.02 {
			c.addBody(p)
		}
	}
	c.restart()
	return c
}

func (w *world) freePlace(radius float64) geom.Point {
	for m := w.floor.Map; ; {
		p := m.Origin.ToParent(at(w.rng.Float64()*float64(m.Width), w.rng.Float64()*float64(m.Height)).Scale(m.Resolution))
		if testmap.Clearance(m, p, 1) > radius {
			return p
		}
	}
}

func (w *world) nearestBody(p geom.Point) float64 {
	least := 1e9
	for _, b := range w.bodies {
		least = min(least, b.pose.Distance(p)-w.radius(b))
	}
	return least
}

// every is true about once in so many seconds.
func (c chaos) every(seconds float64) bool { return c.rng.Float64() < tick.Seconds()/seconds }

func (c chaos) disturb() {
	robot := c.rng.IntN(len(c.bodies))
	b := c.bodies[robot]
	switch {
	case c.every(3):
		c.send(robot, c.freePlace(c.radius(b)))
	case c.every(1):
		b.speed = 0.1 + 0.5*c.rng.Float64()
	case c.every(10):
		b.heldUntil = c.after(20 * time.Second)
	case c.every(12):
		c.breakAnySource(robot)
	case c.every(40):
		b.goal = nil
		c.must(c.Cancel(b.name))
	case c.every(25) && !c.deceived():
		c.moveBox()
	case c.every(30) && !c.deceived():
		c.changeMasks()
	case c.every(100) && !c.deceived():
		c.restart()
	case c.every(60):
		c.clockOffset += time.Duration(c.rng.IntN(2000)-1000) * time.Second
	case c.every(100):
		c.Pause()
	case c.every(100):
		c.clockStopped = true
	case c.every(3):
		c.clockStopped = false
		c.Resume()
	}
}

// breakAnySource never lets the coordinator plan from a restamped pose, which it cannot tell from a true one.
func (c chaos) breakAnySource(robot int) {
	b, kind := c.bodies[robot], fault(c.rng.IntN(int(faultKinds)))
	if c.now >= b.source.until && (kind != restamped || c.status.Robots != nil && c.state(robot) == fleet.Driving && c.status.WaitingFor == "") {
		c.breakSource(b, kind, c.after(15*time.Second))
	}
}

// deceived is true while a restamped pose may be the coordinator's latest.
func (c chaos) deceived() bool {
	return slices.ContainsFunc(c.bodies, func(b *body) bool { return b.source.fault == restamped && c.now < b.source.until+time.Second })
}

// moveBox puts a box where no robot is, or can be before it hears of it.
func (c chaos) moveBox() {
	if p := c.freePlace(0); c.nearestBody(p) > 0.8 {
		pixel := c.original.Origin.ToLocal(p).Scale(1 / c.original.Resolution)
		c.changeMap(func(m *occupancy.Map) {
			copy(m.Data, c.original.Data)
			testmap.Fill(m, int(pixel.X)-2, int(pixel.Y)-2, 4, 4, occupancy.Occupied)
		})
	}
}

// changeMasks closes and slows patches of floor, whoever is on them, or opens all.
func (c chaos) changeMasks() {
	mask := func(value int8) *occupancy.Map {
		if c.rng.IntN(3) == 0 {
			return nil
		}
		m := testmap.Empty(5+c.rng.IntN(15), 5+c.rng.IntN(15), 0.1)
		m.Origin = geom.Pose{Point: c.original.Origin.ToParent(at(float64(c.rng.IntN(70)), float64(c.rng.IntN(60))).Scale(0.1)), Yaw: c.original.Origin.Yaw}
		testmap.Fill(m, 0, 0, m.Width, m.Height, value)
		return m
	}
	c.setRules(occupancy.Rules{KeepOut: mask(occupancy.Occupied), Speed: mask(50), SpeedScale: occupancy.DefaultSpeedScale()})
}

func (c chaos) storm() {
	for c.now < 200*time.Second && !c.overlapped() {
		c.disturb()
		c.step()
		for _, b := range c.bodies {
			if gap := testmap.Clearance(c.floor.Map, b.pose.Point, 0.4); gap < c.radius(b)-1e-6 {
				c.fail("%s is %.3f m from an obstacle", b.name, gap)
			}
		}
	}
}

// reachable is false for a goal that is cut off by walls, or by robots that are shut in and so cannot make way.
func (c chaos) reachable(b *body) bool {
	m := *c.floor.Solid()
	m.Data = slices.Clone(m.Data)
	for _, other := range c.bodies {
		if other != b && c.shutIn(other) {
			place, reach := m.Origin.ToLocal(other.pose.Point), c.radius(other)+c.config.Floor.SafetyMargin+m.Resolution/2
			testmap.Paint(&m, occupancy.Occupied, func(p geom.Point) bool { return p.Distance(place) < reach })
		}
	}
	floor := testmap.Must(occupancy.NewFloor(&m, c.config.Floor))(c.t)
	return c.config.Terrain(floor, b.name).CheckTrip(b.pose.Point, b.goal.Point) == nil &&
		c.config.Terrain(c.floor, b.name).CheckTrip(b.pose.Point, b.goal.Point) == nil
}

// shutIn reports whether a robot can get to no more than a few cells.
func (c chaos) shutIn(b *body) bool {
	const few = 20
	cells, terrain := 0, c.config.Terrain(c.floor, b.name)
	for cell := grid.Cell(0); int(cell) < c.floor.Grid.Len() && cells < few; cell++ {
		if terrain.CheckTrip(b.pose.Point, c.floor.Centre(cell)) == nil {
			cells++
		}
	}
	return cells < few
}

// calm ends the faults and waits for every goal that was accepted and can be reached.
func (c chaos) calm() (goals int) {
	c.clockStopped = false
	c.Resume()
	c.run(25 * time.Second)
	for i, b := range c.bodies {
		if b.goal = c.status.Robots[i].Goal; b.goal != nil && !c.reachable(b) {
			b.goal = nil
			c.must(c.Cancel(b.name))
		}
		if b.goal != nil {
			goals++
		}
	}
	c.finish(15 * time.Minute)
	for _, b := range c.bodies {
		if c.floor.Disc(c.radius(b)).Caught(b.pose) && !c.shutIn(b) {
			c.fail("%s has stayed in a keep-out zone", b.name)
		}
	}
	return goals
}

func TestRandomFaultsNeverOverlapAndReachEveryGoal(t *testing.T) {
	moves, goals, episodes, closest := 0, 0, 0, 1e9
	for seed := *firstSeed; moves < *chaosMoves; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := newChaos(t, seed, false)
			defer func() {
				for _, b := range c.bodies {
					moves += b.moves
				}
			}()
			c.storm()
			goals += c.calm()
			episodes, closest = episodes+1, min(closest, c.closest)
		})
	}
	t.Logf("%d episodes, %d moves, %d final goals reached, least gap %.3f m", episodes, moves, goals, closest)
}

func TestRandomFaultsOverlapWithoutDependencies(t *testing.T) {
	if !slices.ContainsFunc([]uint64{0, 1, 2}, func(seed uint64) bool {
		c := newChaos(t, seed, true)
		c.storm()
		return c.overlapped()
	}) {
		t.Error("no overlap although dependencies were ignored: the simulation proves nothing")
	}
}
