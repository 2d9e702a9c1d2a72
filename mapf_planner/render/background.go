package render

import (
	"image"
	"image/color"

	"mapf_planner/mapf_planner/occupancy"
)

// The first colours of every picture. Where pixels merge, the later one wins, so thin walls stay.
const (
	inkFloor = iota
	inkUnknown
	inkWall
)

func mapPalette() color.Palette {
	return color.Palette{color.RGBA{250, 250, 247, 255}, color.RGBA{200, 204, 208, 255}, color.RGBA{62, 68, 78, 255}}
}

// background draws a map, its last row at the top, with scale pixels to each of its own.
func background(m *occupancy.Map, threshold int, scale float64) *image.Paletted {
	size := func(pixels int) int { return max(int(float64(pixels)*scale+0.5), 1) }
	picture := image.NewPaletted(image.Rect(0, 0, size(m.Width), size(m.Height)), mapPalette())
	width, height := picture.Rect.Dx(), picture.Rect.Dy()
	// span returns the map's pixels under one of the picture's.
	span := func(i, from, to int) (int, int) { return i * to / from, max((i+1)*to/from, i*to/from+1) }
	for y := range height {
		row := picture.Pix[(height-1-y)*picture.Stride:][:width]
		for mapY, end := span(y, height, m.Height); mapY < end; mapY++ {
			for x := range row {
				from, to := span(x, width, m.Width)
				for _, value := range m.Data[mapY*m.Width:][from:to] {
					if int(value) >= threshold {
						row[x] = inkWall
					} else if value < 0 {
						row[x] = max(row[x], inkUnknown)
					}
				}
			}
		}
	}
	return picture
}
