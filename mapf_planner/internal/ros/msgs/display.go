package msgs

// Colour is std_msgs/msg/ColorRGBA.
type Colour struct {
	R, G, B, A float32
}

// Marker is visualization_msgs/msg/Marker.
type Marker struct {
	Header           Header
	NS               string
	ID, Type, Action int32
	Pose             Pose
	Scale            Vector
	Color            Colour
	Points           []Vector
	Text             string
}

// Types and actions of a Marker.
const (
	MarkerCylinder     = 3
	MarkerLineStrip    = 4
	MarkerLineList     = 5
	MarkerTriangleList = 11
	MarkerText         = 9
	MarkerDeleteAll    = 3
)

// MarkerArray is visualization_msgs/msg/MarkerArray.
type MarkerArray struct {
	Markers []Marker
}

func (MarkerArray) ROSType() string { return "visualization_msgs/msg/MarkerArray" }

// KeyValue is diagnostic_msgs/msg/KeyValue.
type KeyValue struct {
	Key, Value string
}

// DiagnosticStatus is diagnostic_msgs/msg/DiagnosticStatus.
type DiagnosticStatus struct {
	Level                     uint8
	Name, Message, HardwareID string
	Values                    []KeyValue
}

// Levels of a DiagnosticStatus.
const (
	LevelOK uint8 = iota
	LevelWarn
	LevelError
)

// DiagnosticArray is diagnostic_msgs/msg/DiagnosticArray.
type DiagnosticArray struct {
	Header Header
	Status []DiagnosticStatus
}

func (DiagnosticArray) ROSType() string { return "diagnostic_msgs/msg/DiagnosticArray" }
