//go:build ros

package node

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// ErrNoRobots is the error of a node that was given no fleet.
var ErrNoRobots = errors.New("the parameter robots is required: add --ros-args -p 'robots:=[alpha, beta]', or set fleet_file")

// Fleet loads the file that the parameter fleet_file names. It returns nil if there is none.
func (h *Host) Fleet() (*format.Fleet, error) {
	if path, _ := h.overrides["fleet_file"].(string); path != "" {
		return format.LoadFleet(path)
	}
	return nil, nil
}

// values is a node's own settings with those that every node has.
type values[S any] struct {
	own        S
	useSimTime bool
}

type parameters[S any] struct {
	host    *Host
	current values[S]
	bind    func(*S) param.Table
	change  func(S) error
	events  *ros.Publisher[msgs.ParameterEvent]
}

// Declare returns defaults with the command line's parameters applied, and
// serves the standard parameter services. bind names the settings. When live
// ones are set, change must put them into effect or refuse them whole.
func Declare[S any](h *Host, defaults S, bind func(*S) param.Table, change func(S) error) (S, error) {
	p := &parameters[S]{host: h, current: values[S]{own: defaults}, bind: bind, change: change}
	if err := p.applyOverrides(); err != nil {
		return defaults, err
	}
	w := h.Wire()
	w.opened(h.useSimTime(p.current.useSimTime))
	p.events = Advertise[msgs.ParameterEvent](w, "/parameter_events", ros.QoS{Depth: 1000})
	Serve(w, "~/list_parameters", p.list)
	Serve(w, "~/describe_parameters", p.describe)
	Serve(w, "~/get_parameters", p.get)
	Serve(w, "~/get_parameter_types", p.getTypes)
	Serve(w, "~/set_parameters", p.setEach)
	Serve(w, "~/set_parameters_atomically", func(r *msgs.SetAtomicallyRequest) msgs.SetAtomicallyResponse {
		return msgs.SetAtomicallyResponse{Result: p.set(r.Parameters)}
	})
	if w.Err == nil {
		p.events.Publish(msgs.ParameterEvent{Stamp: msgs.TimeOf(h.Now()), Node: h.Name(), NewParameters: p.named(p.table(&p.current).Names())})
	}
	return p.current.own, w.Err
}

func (p *parameters[S]) table(v *values[S]) param.Table {
	return append(p.bind(&v.own), param.Param{Name: "use_sim_time", Target: &v.useSimTime, Help: "Take the time from /clock", Live: true})
}

// applyOverrides only warns of unknown names, since nodes may share a parameter file.
func (p *parameters[S]) applyOverrides() error {
	table := p.table(&p.current)
	var problems []error
	for name, value := range p.host.overrides {
		setting, err := table.Find(name)
		if err == nil {
			problems = append(problems, setting.Set(value))
		} else if _, slip := param.Nearest(name, table.Names()); slip {
			p.host.Warn("%v", err)
		} else {
			p.host.Info("the parameter %.60q is not one of this node's, and is ignored", name)
		}
	}
	return errors.Join(problems...)
}

// named returns the current values. That of an unknown name is "not set".
func (p *parameters[S]) named(names []string) []msgs.Parameter {
	table, found := p.table(&p.current), make([]msgs.Parameter, len(names))
	for i, name := range names {
		found[i].Name = name
		if setting, err := table.Find(name); err == nil {
			found[i].Value = msgs.ValueOf(setting.Value())
		}
	}
	return found
}

func (p *parameters[S]) list(r *msgs.ListRequest) (response msgs.ListResponse) {
	response.Result.Names = slices.DeleteFunc(p.table(&p.current).Names(), func(name string) bool {
		return len(r.Prefixes) > 0 && !slices.Contains(r.Prefixes, name)
	})
	return response
}

func (p *parameters[S]) describe(r *msgs.DescribeRequest) (response msgs.DescribeResponse) {
	table := p.table(&p.current)
	for _, named := range p.named(r.Names) {
		setting, err := table.Find(named.Name)
		response.Descriptors = append(response.Descriptors,
			msgs.ParameterDescriptor{Name: named.Name, Type: named.Value.Type, Description: setting.Help, ReadOnly: err == nil && !setting.Live})
	}
	return response
}

func (p *parameters[S]) get(r *msgs.GetRequest) (response msgs.GetResponse) {
	for _, named := range p.named(r.Names) {
		response.Values = append(response.Values, named.Value)
	}
	return response
}

func (p *parameters[S]) getTypes(r *msgs.GetTypesRequest) (response msgs.GetTypesResponse) {
	for _, named := range p.named(r.Names) {
		response.Types = append(response.Types, named.Value.Type)
	}
	return response
}

func (p *parameters[S]) setEach(r *msgs.SetRequest) (response msgs.SetResponse) {
	for i := range r.Parameters {
		response.Results = append(response.Results, p.set(r.Parameters[i:i+1]))
	}
	return response
}

func (p *parameters[S]) set(wanted []msgs.Parameter) msgs.SetResult {
	if err := p.apply(wanted); err != nil {
		p.host.Warn("a parameter change is refused: %v", err)
		return msgs.SetResult{Reason: err.Error()}
	}
	names := make([]string, len(wanted))
	for i := range wanted {
		names[i] = wanted[i].Name
	}
	p.host.Info("set %s", strings.Join(names, ", "))
	p.events.Publish(msgs.ParameterEvent{Stamp: msgs.TimeOf(p.host.Now()), Node: p.host.Name(), ChangedParameters: p.named(names)})
	return msgs.SetResult{Successful: true}
}

func (p *parameters[S]) apply(wanted []msgs.Parameter) error {
	next := p.current
	table := p.table(&next)
	for _, w := range wanted {
		setting, err := table.Find(w.Name)
		if err != nil {
			return err
		}
		before := setting.Value()
		if err := setting.Set(w.Value.Value()); err != nil {
			return err
		}
		if !setting.Live && !reflect.DeepEqual(before, setting.Value()) {
			return fmt.Errorf("%s cannot change while the node runs: start it again with the new value", w.Name)
		}
	}
	if !reflect.DeepEqual(next.own, p.current.own) {
		if err := p.change(next.own); err != nil {
			return err
		}
	}
	p.current = next
	return p.host.useSimTime(next.useSimTime)
}
