// Package render draws planning grids, and replays of robots' motion.
package render

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Scene is robots moving over a map.
type Scene struct {
	Title string
	Map   *occupancy.Map
	// Threshold is the lowest map value that is drawn as an obstacle.
	Threshold int
	Radius    float64
	Tracks    []Track
	// InSteps is set if time is in grid steps, and agents have no heading.
	InSteps bool
	Rules   occupancy.Rules
}

// Track is one robot's motion, in the map's frame. It needs at least one waypoint.
type Track struct {
	Name      string
	Waypoints []schedule.Waypoint
	// Goals holds each goal with the time from which it counts.
	Goals []schedule.Waypoint
	// Radius is the scene's if it is zero.
	Radius float64
	// Footprint, if not nil, is drawn in place of the disc.
	Footprint *occupancy.Footprint
}

// SceneOf shows a plan on its grid, with row 0 at the top as in MovingAI files.
func SceneOf(title string, p mapf.Problem, plan mapf.Plan) Scene {
	g := p.Grid
	m := &occupancy.Map{Width: g.Width(), Height: g.Height(), Resolution: 1, Data: make([]int8, g.Width()*g.Height())}
	for i := range m.Data {
		if g.At(i%m.Width, m.Height-1-i/m.Width) == grid.NoCell {
			m.Data[i] = occupancy.Occupied
		}
	}
	at := func(c grid.Cell, step int) schedule.Waypoint {
		x, y := g.XY(c)
		return schedule.Waypoint{Pose: geom.At(float64(x)+0.5, float64(m.Height-y)-0.5, 0), Time: float64(step)}
	}
	s := Scene{Title: title, Map: m, Threshold: 1, Radius: 0.35, InSteps: true}
	for i, path := range plan {
		track := Track{Name: fmt.Sprint("agent ", i), Goals: []schedule.Waypoint{at(p.Agents[i].Goal, 0)}}
		for step, c := range path {
			track.Waypoints = append(track.Waypoints, at(c, step))
		}
		s.Tracks = append(s.Tracks, track)
	}
	return s
}

// Save writes an animation if the path ends in .gif, and otherwise an HTML replay.
func (s Scene) Save(path string) error {
	file, err := os.Create(plaintext.ExpandHome(path))
	if err != nil {
		return fmt.Errorf("the replay cannot be written, check its folder: %w", err)
	}
	write, out := s.WriteHTML, bufio.NewWriter(file)
	if strings.EqualFold(filepath.Ext(path), ".gif") {
		write = s.WriteGIF
	}
	return errors.Join(write(out), out.Flush(), file.Close())
}

// radiusOf returns the size of a robot's disc, nose and goal, which all lie within a footprint.
func (s Scene) radiusOf(t Track) float64 {
	if t.Footprint != nil {
		return t.Footprint.Inner
	}
	return cmp.Or(t.Radius, s.Radius)
}

func (s Scene) duration() float64 {
	end := 0.0
	for _, t := range s.Tracks {
		end = max(end, t.Waypoints[len(t.Waypoints)-1].Time)
	}
	return end
}

// local measures a waypoint from the map's origin, along its rows.
func (s Scene) local(w schedule.Waypoint) schedule.Waypoint {
	return schedule.Waypoint{Pose: geom.Pose{Point: s.Map.Origin.ToLocal(w.Point), Yaw: w.Yaw - s.Map.Origin.Yaw}, Time: w.Time}
}

// between returns the pose at a time on the way from a to b.
func between(a, b schedule.Waypoint, time float64) geom.Pose {
	if time >= b.Time || b.Time <= a.Time {
		return b.Pose
	}
	share := max(time-a.Time, 0) / (b.Time - a.Time)
	return geom.Pose{Point: a.Add(b.Sub(a.Point).Scale(share)), Yaw: a.Yaw + share*geom.Turn(a.Yaw, b.Yaw)}
}

// thinned leaves out the waypoints that their neighbours imply, to within
// tolerance (Douglas and Peucker's method, with distances taken at equal times).
func thinned(path []schedule.Waypoint, tolerance float64) []schedule.Waypoint {
	const turnTolerance = 0.1
	kept := path[:1:1]
	var split func(from, to int)
	split = func(from, to int) {
		worst, most := -1, 1.0
		for i := from + 1; i < to; i++ {
			implied := between(path[from], path[to], path[i].Time)
			if off := max(implied.Distance(path[i].Point)/tolerance, math.Abs(geom.Turn(implied.Yaw, path[i].Yaw))/turnTolerance); off > most {
				worst, most = i, off
			}
		}
		if worst < 0 {
			kept = append(kept, path[to])
			return
		}
		split(from, worst)
		split(worst, to)
	}
	if len(path) > 1 {
		split(0, len(path)-1)
	}
	return kept
}
