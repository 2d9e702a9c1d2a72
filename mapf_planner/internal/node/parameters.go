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
	"mapf_planner/mapf_planner/internal/base/robotname"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

const robotsName = "robots"

// ErrNoRobots is the error of a node that was given no fleet.
var ErrNoRobots = errors.New("the parameter robots is required: add --ros-args -p 'robots:=[alpha, beta]', or set fleet_file")

// Fleet returns the file that the parameter fleet_file names, or nil if there is none.
func (h *Host) Fleet() *format.Fleet { return h.overrides.Fleet }

// Given reports whether the user chose a parameter's value, on the command line or in a parameter file.
func (h *Host) Given(name string) bool { return h.overrides.Given(name) }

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
// serves the standard parameter services. bind names the settings, and may name
// more for each of robots, which is always set first. When live ones are set,
// change must put them into effect or refuse them whole. It gets a copy, so an
// S that holds maps or pointers needs a method Clone() S.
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
	given := p.host.overrides
	if robots, err := p.table(&p.current).Find(robotsName); err == nil {
		if err := given.Apply(param.Table{robots}); err != nil {
			return err
		}
		p.cleanNames(robots)
	}
	table := p.table(&p.current)
	for _, name := range given.Unknown(table) {
		if nearest, slip := param.Nearest(name, table.Names()); slip {
			p.host.Warn("there is no parameter %.60q: did you mean %q?", name, nearest)
		} else {
			p.host.Info("the parameter %.60q is not one of this node's, and is ignored", name)
		}
	}
	return given.Apply(slices.DeleteFunc(table, func(s param.Param) bool { return s.Name == robotsName }))
}

// cleanNames takes the slashes off the ends of robots' names. The topics of a
// robot with a leading one are outside the node's namespace.
func (p *parameters[S]) cleanNames(robots param.Param) {
	names := robots.Target.(*[]string)
	*names = slices.Clone(*names)
	for i, written := range *names {
		name, rooted := robotname.Clean(written)
		if fleet := p.host.Fleet(); rooted || fleet != nil && fleet.Rooted[name] {
			p.host.Root(name)
		}
		(*names)[i] = name
	}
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
		return len(r.Prefixes) > 0 && !slices.ContainsFunc(r.Prefixes, func(prefix string) bool {
			return strings.HasPrefix(name+".", prefix+".")
		})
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

// setRobots changes the fleet. The settings that come with new robots start as
// the command line has them, and are returned by name.
func (p *parameters[S]) setRobots(next *values[S], names any) (joined map[string]bool, err error) {
	before := p.table(next)
	robots, err := before.Find(robotsName)
	if err == nil {
		err = setLive(robots, names, p.cleanNames)
	}
	if err != nil {
		return nil, err
	}
	known, joined := map[string]bool{}, map[string]bool{}
	for _, setting := range before {
		known[setting.Name] = true
	}
	added := slices.DeleteFunc(p.table(next), func(s param.Param) bool { return known[s.Name] })
	for _, setting := range added {
		joined[setting.Name] = true
	}
	return joined, p.host.overrides.Apply(added)
}

// setLive stores and tidies a value, and refuses a change to a setting that is not live.
func setLive(setting param.Param, value any, tidy func(param.Param)) error {
	before := setting.Value()
	if err := setting.Set(value); err != nil {
		return err
	}
	if tidy(setting); !setting.Live && !reflect.DeepEqual(before, setting.Value()) {
		return fmt.Errorf("%s cannot change while the node runs: start it again with the new value", setting.Name)
	}
	return nil
}

func (p *parameters[S]) apply(wanted []msgs.Parameter) (err error) {
	next := p.current
	if deep, ok := any(&next.own).(interface{ Clone() S }); ok {
		next.own = deep.Clone()
	}
	var joined map[string]bool
	for _, w := range wanted {
		if w.Name == robotsName {
			if joined, err = p.setRobots(&next, w.Value.Value()); err != nil {
				return err
			}
		}
	}
	table := p.table(&next)
	for _, w := range wanted {
		setting, err := table.Find(w.Name)
		if err == nil && w.Name != robotsName {
			setting.Live = setting.Live || joined[setting.Name]
			err = setLive(setting, w.Value.Value(), func(param.Param) {})
		}
		if err != nil {
			return err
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
