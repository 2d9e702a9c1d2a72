// Package occupancy turns an occupancy grid into a planning grid for round
// robots, and converts between metres and cells.
package occupancy

import (
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Limits on a Map.
const (
	MaxSide   = 1 << 16
	MaxPixels = 1 << 28
	// MaxCoordinate keeps positions, in metres, exact to well below geom.Epsilon.
	MaxCoordinate = 1e7
)

// Values of a pixel.
const (
	Unknown  int8 = -1
	Free     int8 = 0
	Occupied int8 = 100
)

// Map is a nav_msgs/OccupancyGrid.
type Map struct {
	Width, Height int
	// Resolution is a pixel's width in metres.
	Resolution float64
	// Origin is the outer corner of the first pixel; rows run along its heading.
	Origin geom.Pose
	// Data holds the rows from the origin upwards: Unknown, or Free to Occupied.
	Data []int8
}

// CheckSize refuses a map size past the limits, before anything is allocated for it.
func CheckSize(width, height int) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("the map is %d x %d pixels: it needs at least one", width, height)
	}
	if width > MaxSide || height > MaxSide || width > MaxPixels/height {
		return fmt.Errorf("the map is %d x %d pixels, past the limit of %d a side and %d in all: crop it or lower its resolution",
			width, height, MaxSide, MaxPixels)
	}
	return nil
}

// Check reports a malformed map.
func (m *Map) Check() error {
	if err := CheckSize(m.Width, m.Height); err != nil {
		return err
	}
	if len(m.Data) != m.Width*m.Height {
		return fmt.Errorf("the map is %d x %d pixels but has %d values: it needs one per pixel", m.Width, m.Height, len(m.Data))
	}
	if !(m.Resolution >= 1e-4 && m.Resolution <= 100) {
		return fmt.Errorf("the map's resolution is %g: give a pixel's width in metres, from 0.0001 to 100", m.Resolution)
	}
	if !geom.Finite(m.Origin.Yaw) || !(m.Origin.Distance(geom.Point{}) <= MaxCoordinate) {
		return fmt.Errorf("the map's origin is [%g, %g, %g]: give finite numbers within %g m of zero", m.Origin.X, m.Origin.Y, m.Origin.Yaw, MaxCoordinate)
	}
	if i := slices.IndexFunc(m.Data, func(v int8) bool { return v < Unknown || v > Occupied }); i >= 0 {
		return fmt.Errorf("the map's pixel (%d, %d) is %d: values must be -1 (unknown) or 0 to 100", i%m.Width, i/m.Width, m.Data[i])
	}
	return nil
}

// Equal reports whether two maps are the same in every value.
func (m *Map) Equal(o *Map) bool {
	return m.Width == o.Width && m.Height == o.Height && m.Resolution == o.Resolution &&
		m.Origin == o.Origin && slices.Equal(m.Data, o.Data)
}

func (m *Map) inPixels(p geom.Point) geom.Point { return m.Origin.ToLocal(p).Scale(1 / m.Resolution) }

func (m *Map) valueAt(p geom.Point) (value int8, onMap bool) {
	pixel := m.inPixels(p)
	if !(pixel.X >= 0 && pixel.Y >= 0 && pixel.X < float64(m.Width) && pixel.Y < float64(m.Height)) {
		return 0, false
	}
	return m.Data[int(pixel.Y)*m.Width+int(pixel.X)], true
}

// Pixels counts a map's pixels by kind.
type Pixels struct {
	Free     int `json:"free"`
	Occupied int `json:"occupied"`
	Unknown  int `json:"unknown"`
}

// Count sorts the pixels into kinds; values from threshold up are occupied.
func (m *Map) Count(threshold int) Pixels {
	var count Pixels
	for _, v := range m.Data {
		switch {
		case v < 0:
			count.Unknown++
		case int(v) >= threshold:
			count.Occupied++
		default:
			count.Free++
		}
	}
	return count
}
