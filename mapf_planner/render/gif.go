package render

import (
	"image"
	"image/color"
	"image/gif"
	"io"
	"slices"
	"sort"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/schedule"
)

const (
	gifSide   = 800
	gifFrames = 240
	// gifDelay is in hundredths of a second.
	gifDelay   = 7
	gifColours = 200
	// trailFrames is how far ahead a robot's way is drawn.
	trailFrames = 16
)

// WriteGIF writes the whole scene as a loop of about 17 seconds.
func (s Scene) WriteGIF(w io.Writer) error {
	floor := newCanvas(s.Map, s.Threshold, gifSide)
	floor.zones(s.Rules, s.Map.Origin, false)
	floor.lanes(s.Rules, s.Map.Origin)
	unchanged := floor.ink(color.RGBA{})
	for i := range min(len(s.Tracks), gifColours) {
		floor.ink(palette.Robot(i))
	}
	var animation gif.GIF
	var shown []uint8
	perFrame := s.duration() / (gifFrames - 1)
	for frame := range gifFrames {
		c := canvas{image.NewPaletted(floor.Rect, floor.Palette), floor.perMetre}
		copy(c.Pix, floor.Pix)
		s.draw(c, float64(frame)*perFrame, perFrame, unchanged+1)
		whole := slices.Clone(c.Pix)
		for i, ink := range shown {
			if c.Pix[i] == ink {
				c.Pix[i] = unchanged
			}
		}
		shown, animation.Image, animation.Delay = whole, append(animation.Image, c.Paletted), append(animation.Delay, gifDelay)
		animation.Disposal = append(animation.Disposal, gif.DisposalNone)
	}
	return gif.EncodeAll(w, &animation)
}

func (s Scene) draw(c canvas, now, perFrame float64, firstInk uint8) {
	for i, t := range s.Tracks {
		ink, radius := firstInk+uint8(i%gifColours), s.radiusOf(t)
		if k := upTo(t.Goals, now); k > 0 {
			c.band(geom.Stay(s.local(t.Goals[k-1]).Point), 0.75*radius, 0.9*radius, ink)
		}
		for k := range 2 * trailFrames {
			c.line(s.poseAt(t, now+float64(k)*perFrame/2).Point, s.poseAt(t, now+float64(k+1)*perFrame/2).Point, radius/5, ink)
		}
	}
	for i, t := range s.Tracks {
		pose, radius, ink := s.poseAt(t, now), s.radiusOf(t), firstInk+uint8(i%gifColours)
		if t.Footprint != nil {
			c.eachPixelIn(sketch.Placed(t.Footprint.Corners, pose), func(x, y int) { c.SetColorIndex(x, y, ink) })
		}
		if c.disc(pose.Point, radius, ink); !s.InSteps {
			c.disc(pose.ToParent(geom.Point{X: 0.55 * radius}), radius/4, inkFloor)
		}
	}
}

// upTo counts the waypoints at or before a time.
func upTo(path []schedule.Waypoint, time float64) int {
	return sort.Search(len(path), func(i int) bool { return path[i].Time > time })
}

func (s Scene) poseAt(t Track, time float64) geom.Pose {
	k := upTo(t.Waypoints, time)
	return between(s.local(t.Waypoints[max(k-1, 0)]), s.local(t.Waypoints[min(k, len(t.Waypoints)-1)]), time)
}
