package planner

import (
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
)

// ground is a floor as one fleet uses it.
type ground struct {
	given   *occupancy.Floor
	motion  string
	largest float64
}

func (s Settings) ground(floor *occupancy.Floor) ground {
	g := ground{given: floor, motion: s.Motion, largest: s.Body("").Radius}
	for name := range s.Robots {
		g.largest = max(g.largest, s.Body(name).Radius)
	}
	return g
}

// gridFloor has a grid that fits the largest robot.
func (g ground) gridFloor() *occupancy.Floor { return g.given.Fitting(g.largest) }

func (g ground) floor() *occupancy.Floor {
	if g.motion == Free {
		return g.given
	}
	return g.gridFloor()
}

func (g ground) terrain(body Body) motion.Terrain {
	return motion.NewTerrain(g.floor(), body, g.motion != Free)
}

// Terrain returns where the named robot may drive.
func (s Settings) Terrain(floor *occupancy.Floor, name string) motion.Terrain {
	return s.ground(floor).terrain(s.Body(name))
}

// Prepare works out now what the first plan on a floor would otherwise have to.
func (s Settings) Prepare(floor *occupancy.Floor) {
	g := s.ground(floor)
	g.gridFloor()
	floor.WithoutKeepOut()
	g.terrain(s.Body(""))
	for name := range s.Robots {
		g.terrain(s.Body(name))
	}
}
