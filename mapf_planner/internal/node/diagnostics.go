//go:build ros

package node

import (
	"fmt"
	"strings"
	"time"

	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Diagnostics is a node's share of /diagnostics.
type Diagnostics struct {
	host      *Host
	publisher *ros.Publisher[msgs.DiagnosticArray]
	pace      Throttle
}

// NewDiagnostics opens the topic.
func (h *Host) NewDiagnostics(w *Wiring) *Diagnostics {
	return &Diagnostics{host: h, publisher: Advertise[msgs.DiagnosticArray](w, "/diagnostics", ros.Reliable)}
}

// Publish sends the node's own parts and the state of its connections, at most once a second.
func (d *Diagnostics) Publish(parts ...func() msgs.DiagnosticStatus) {
	if !d.pace.Due(time.Second) {
		return
	}
	message := msgs.DiagnosticArray{Header: d.host.Header("")}
	for _, part := range append(parts, d.connections) {
		s := part()
		s.Name, s.HardwareID = strings.TrimPrefix(d.host.Name(), "/")+": "+s.Name, "none"
		message.Status = append(message.Status, s)
	}
	d.publisher.Publish(message)
}

func (d *Diagnostics) connections() msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "connections", Message: "no mismatch"}
	d.host.Mismatches(func(topic, text string) {
		if s.Values = append(s.Values, msgs.KeyValue{Key: topic, Value: text}); len(s.Values) == 1 {
			s.Level, s.Message = msgs.LevelWarn, topic+" does not connect: "+text
		}
	})
	return s
}

// RobotHealth sums up the robots of a fleet that are in trouble.
func RobotHealth(troubles []msgs.KeyValue, fleetSize int) msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "robots", Message: fmt.Sprintf("%d of %d need attention", len(troubles), fleetSize), Values: troubles}
	if len(troubles) > 0 {
		s.Level = msgs.LevelWarn
	}
	return s
}
