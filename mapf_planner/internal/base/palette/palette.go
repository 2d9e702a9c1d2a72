// Package palette gives a robot the same colour in RViz, Gazebo and replays.
package palette

import (
	"image/color"
	"math"
)

// Robot returns the colour of the i-th robot. Hues step by the golden angle, so any few in a row differ.
func Robot(i int) color.RGBA {
	hue := math.Mod(210+137.508*float64(i), 360) / 60
	channel := func(shift float64) uint8 {
		k := math.Mod(shift+hue, 6)
		return uint8(215 * (1 - 0.8*min(max(min(k, 4-k), 0), 1)))
	}
	return color.RGBA{channel(5), channel(3), channel(1), 255}
}
