// Package world writes Gazebo worlds from a map and a fleet, so that the walls
// which robots meet are the ones that they were planned round.
package world

import (
	"embed"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/template"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// Formats that Write takes.
const (
	Classic  = "classic"
	Harmonic = "harmonic"
	// Bridge is ros_gz_bridge's settings for the Harmonic world.
	Bridge = "bridge"
)

//go:embed *.tmpl
var files embed.FS

func templates() *template.Template {
	return template.Must(template.New("").Funcs(template.FuncMap{
		"text": escape,
		"n":    numbers,
		"mul":  func(a, b float64) float64 { return a * b },
	}).ParseFS(files, "*.tmpl"))
}

func escape(text string) (string, error) {
	var out strings.Builder
	err := xml.EscapeText(&out, []byte(text))
	return out.String(), err
}

func numbers(values ...float64) string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = strconv.FormatFloat(v, 'g', 10, 64)
	}
	return strings.Join(texts, " ")
}

type scene struct {
	Harmonic bool
	Origin   geom.Pose
	// Centre is that of the map, and Size its longer side.
	Centre     geom.Point
	Size       float64
	Walls      []sketch.Box
	WallHeight float64
	Robots     []robot
	// Body is that of robots with no size or acceleration of their own.
	Body body
}

type robot struct {
	Name, Model, Colour string
	Start               geom.Pose
	Rooted              bool
	Body                body
	Rim                 []plate
}

// body is a differential drive that just fills the disc which the planner assumes, or the largest within its footprint.
type body struct {
	Radius, Mass, Inertia                             float64
	WheelRadius, WheelMass, WheelInertia, WheelTorque float64
	WheelSeparation                                   float64
	// The shell is Height tall, and its Middle and Top are above the floor.
	Height, Middle, Top float64
}

func bodyOf(own planner.Body, largest float64) body {
	radius := own.Radius
	if own.Footprint != nil {
		radius = own.Footprint.Inner
	}
	b := body{Radius: radius, Mass: 100 * radius * radius, WheelRadius: 0.3 * radius, WheelSeparation: 1.3 * radius}
	// No robot may be so low that it passes under the largest.
	const underside = 0.15
	b.Top = max(0.75*radius, 2*underside*largest)
	b.Height, b.Middle = b.Top-underside*radius, (b.Top+underside*radius)/2
	b.Inertia, b.WheelMass = b.Mass*radius*radius/2, b.Mass/10
	// Enough for twice the robot's acceleration, and at least 2 m/s².
	b.WheelTorque = 1.3 * max(own.Limits.MaxAcceleration, 1) * b.Mass * b.WheelRadius
	b.WheelInertia = b.WheelMass * b.WheelRadius * b.WheelRadius / 2
	return b
}

// plate is an upright side of a footprint.
type plate struct {
	geom.Pose
	Size geom.Point
}

func rimOf(footprint *occupancy.Footprint) (rim []plate) {
	if footprint == nil {
		return nil
	}
	hull, thickness := geom.Hull(footprint.Corners), footprint.Inner/20
	for i := range hull {
		side := hull.Side(i)
		centre := geom.Pose{Point: side.From, Yaw: side.Heading()}.ToParent(geom.Point{X: side.Length() / 2, Y: thickness / 2})
		rim = append(rim, plate{geom.Pose{Point: centre, Yaw: side.Heading()}, geom.Point{X: side.Length(), Y: thickness}})
	}
	return rim
}

// ModelName returns a robot's name in Gazebo, where "world" and some others are reserved.
func ModelName(robot string) string {
	if robot == "world" || strings.HasPrefix(robot, "__") {
		robot = "-" + robot
	}
	return strings.ReplaceAll(robot, "/", "-")
}

// LargestRadius returns the size of a fleet's largest robot.
func LargestRadius(fleet *format.Fleet) (largest float64) {
	for _, trip := range fleet.Trips {
		largest = max(largest, fleet.Settings.Body(trip.Name).Radius)
	}
	return largest
}

// maxWalls is far past what Gazebo simulates at a useful speed.
const maxWalls = 100_000

func findWalls(m *occupancy.Map, threshold int) ([]sketch.Box, error) {
	walls, complete := sketch.Boxes(m, func(value int8) int8 {
		if int(value) < threshold {
			return 0
		}
		return 1
	}, maxWalls)
	if !complete {
		return nil, fmt.Errorf("the map's obstacles need more than %d boxes: crop it, or clean it of speckles", maxWalls)
	}
	return walls, nil
}

// Write writes a world, or the bridge's settings.
func Write(w io.Writer, kind string, m *occupancy.Map, fleet *format.Fleet) error {
	name, known := map[string]string{Classic: "world.sdf.tmpl", Harmonic: "world.sdf.tmpl", Bridge: "bridge.yaml.tmpl"}[kind]
	if !known {
		return fmt.Errorf("there is no format %.60q: give %s, %s or %s", kind, Classic, Harmonic, Bridge)
	}
	walls, err := findWalls(m, fleet.Settings.Floor.OccupiedThreshold)
	if err != nil {
		return err
	}
	extent := geom.Point{X: float64(m.Width), Y: float64(m.Height)}.Scale(m.Resolution)
	largest := LargestRadius(fleet)
	s := scene{
		Harmonic: kind == Harmonic, Origin: m.Origin, Centre: m.Origin.ToParent(extent.Scale(0.5)), Size: max(extent.X, extent.Y),
		Walls: walls, WallHeight: 3 * largest, Body: bodyOf(fleet.Settings.Body(""), largest),
	}
	for i, trip := range fleet.Trips {
		c, own := palette.Robot(i), fleet.Settings.Body(trip.Name)
		colour := fmt.Sprintf("%.2f %.2f %.2f 1", float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
		s.Robots = append(s.Robots, robot{trip.Name, ModelName(trip.Name), colour, trip.Start, fleet.Rooted[trip.Name], bodyOf(own, largest), rimOf(own.Footprint)})
	}
	return templates().ExecuteTemplate(w, name, s)
}
