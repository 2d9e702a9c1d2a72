package render

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"image/color"
	"image/png"
	"io"
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/schedule"
)

var (
	//go:embed replay.html
	replayPage string
	//go:embed replay.js
	replayScript string
)

// replaySide is the longest side of the map's picture in a replay, in pixels.
const replaySide = 4096

type replayData struct {
	Picture  []byte        `json:"picture"`
	Width    float64       `json:"width"`
	Height   float64       `json:"height"`
	Duration float64       `json:"duration"`
	InSteps  bool          `json:"inSteps"`
	Robots   []replayRobot `json:"robots"`
	Lanes    replayLanes   `json:"lanes"`
}

type replayLanes struct {
	Colour string  `json:"colour"`
	Width  float64 `json:"width"`
	// Lines hold the x and y of both ends.
	Lines [][4]float64 `json:"lines"`
}

// replayRobot's lists hold time, x, y and yaw in turn.
type replayRobot struct {
	Name    string       `json:"name"`
	Colour  string       `json:"colour"`
	Radius  float64      `json:"radius"`
	Path    []float64    `json:"path"`
	Goals   []float64    `json:"goals"`
	Outline geom.Polygon `json:"outline,omitempty"`
}

// WriteHTML writes a page that plays the scene and needs no other file.
func (s Scene) WriteHTML(w io.Writer) error {
	page, err := template.New("replay").Parse(replayPage)
	if err != nil {
		return err
	}
	m := s.Map
	floor := newCanvas(m, s.Threshold, min(max(m.Width, m.Height), replaySide))
	floor.zones(s.Rules, m.Origin, false)
	var picture bytes.Buffer
	if err := png.Encode(&picture, floor.Paletted); err != nil {
		return err
	}
	data := replayData{picture.Bytes(), float64(m.Width) * m.Resolution, float64(m.Height) * m.Resolution, s.duration(), s.InSteps, []replayRobot{},
		replayLanes{hex(sketch.LaneColour), laneWidth, [][4]float64{}}}
	for _, line := range sketch.Lines(s.Rules.Lanes) {
		from, to := m.Origin.ToLocal(line.From), m.Origin.ToLocal(line.To)
		data.Lanes.Lines = append(data.Lanes.Lines, [4]float64{rounded(from.X), rounded(from.Y), rounded(to.X), rounded(to.Y)})
	}
	for i, t := range s.Tracks {
		radius := s.radiusOf(t)
		robot := replayRobot{Name: t.Name, Colour: hex(palette.Robot(i)), Radius: radius, Path: s.flat(thinned(t.Waypoints, radius/50)), Goals: s.flat(t.Goals)}
		if t.Footprint != nil {
			robot.Outline = t.Footprint.Corners
		}
		data.Robots = append(data.Robots, robot)
	}
	return page.Execute(w, map[string]any{"Title": s.Title, "Data": data, "Script": template.JS(replayScript)})
}

func (s Scene) flat(path []schedule.Waypoint) []float64 {
	numbers := make([]float64, 0, 4*len(path))
	for _, w := range path {
		w = s.local(w)
		for _, v := range [...]float64{w.Time, w.X, w.Y, w.Yaw} {
			numbers = append(numbers, rounded(v))
		}
	}
	return numbers
}

func rounded(v float64) float64 { return math.Round(v*1000) / 1000 }

func hex(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }
