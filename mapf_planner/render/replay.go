package render

import (
	"bytes"
	_ "embed"
	"fmt"
	"html/template"
	"image/png"
	"io"
	"math"

	"mapf_planner/mapf_planner/internal/base/palette"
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
}

// replayRobot's lists hold time, x, y and yaw in turn.
type replayRobot struct {
	Name   string    `json:"name"`
	Colour string    `json:"colour"`
	Radius float64   `json:"radius"`
	Path   []float64 `json:"path"`
	Goals  []float64 `json:"goals"`
}

// WriteHTML writes a page that plays the scene and needs no other file.
func (s Scene) WriteHTML(w io.Writer) error {
	page, err := template.New("replay").Parse(replayPage)
	if err != nil {
		return err
	}
	m := s.Map
	var picture bytes.Buffer
	if err := png.Encode(&picture, background(m, s.Threshold, min(replaySide/float64(max(m.Width, m.Height)), 1))); err != nil {
		return err
	}
	data := replayData{picture.Bytes(), float64(m.Width) * m.Resolution, float64(m.Height) * m.Resolution, s.duration(), s.InSteps, []replayRobot{}}
	for i, t := range s.Tracks {
		c, radius := palette.Robot(i), s.radiusOf(t)
		data.Robots = append(data.Robots,
			replayRobot{t.Name, fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B), radius, s.flat(thinned(t.Waypoints, radius/50)), s.flat(t.Goals)})
	}
	return page.Execute(w, map[string]any{"Title": s.Title, "Data": data, "Script": template.JS(replayScript)})
}

func (s Scene) flat(path []schedule.Waypoint) []float64 {
	numbers := make([]float64, 0, 4*len(path))
	for _, w := range path {
		w = s.local(w)
		for _, v := range [...]float64{w.Time, w.X, w.Y, w.Yaw} {
			numbers = append(numbers, math.Round(v*1000)/1000)
		}
	}
	return numbers
}
