package settings

import (
	"fmt"

	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/planner"
)

// Bodies holds how robots differ from their fleet, for the parameters <robot>.<key>.
// The empty name has the fleet's footprint.
type Bodies map[string]*body

// body has its footprint as the text of a parameter.
type body struct {
	planner.Body
	footprint string
}

// BodiesOf returns those of some settings.
func BodiesOf(s planner.Settings) Bodies {
	b := Bodies{"": {footprint: footprintText(s.Footprint)}}
	for name, own := range s.Robots {
		b[name] = &body{planner.Body{Radius: own.Radius, Limits: own.Limits, Priority: own.Priority}, footprintText(own.Footprint)}
	}
	return b
}

// Table returns the fleet's footprint and the robots' own settings.
func (b Bodies) Table(robots []string) param.Table {
	const outline = "Outline as [[x, y], ...] in metres, in place of robot_radius"
	table := param.Table{{Name: "footprint", Target: &b[""].footprint, Help: outline}}
	for _, name := range robots {
		if b[name] == nil {
			b[name] = &body{}
		}
		for _, own := range Own(&b[name].Body) {
			own.Name, own.Help = name+"."+own.Name, own.Help+"; 0 is the fleet's"
			table = append(table, own)
		}
		table = append(table, Priority(name+".", &b[name].Body), param.Param{Name: name + ".footprint", Target: &b[name].footprint, Help: outline})
	}
	return table
}

// Apply puts the bodies into settings.
func (b Bodies) Apply(s *planner.Settings) (err error) {
	s.Robots = map[string]planner.Body{}
	for name, given := range b {
		own := given.Body
		switch own.Footprint, err = ParseFootprint(given.footprint); {
		case err != nil && name == "":
			return err
		case err != nil:
			return fmt.Errorf("%s.%w", name, err)
		case name == "":
			s.Footprint = own.Footprint
		case own != planner.Body{}:
			s.Robots[name] = own
		}
	}
	return nil
}

// Clone returns a copy that shares nothing.
func (b Bodies) Clone() Bodies {
	clone := make(Bodies, len(b))
	for name, own := range b {
		copied := *own
		clone[name] = &copied
	}
	return clone
}
