package format

import (
	"cmp"
	"errors"
	"time"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/base/yamltext"
)

// addTask reads a robot's goals, dwell and repeat.
func (f *fleetReader) addTask(name string, values map[string]*yaml.Node) error {
	goals := values["goals"]
	switch stray := cmp.Or(values["dwell"], values["repeat"]); {
	case goals == nil && stray != nil:
		return yamltext.ErrorAt(stray, "dwell and repeat are for a sequence: give goals, or remove them")
	case goals == nil:
		return nil
	case values["goal"] != nil:
		return yamltext.ErrorAt(goals, "%s has both goal and goals: keep one", name)
	case goals.Kind != yaml.SequenceNode || len(goals.Content) > 0 && yamltext.Resolved(goals.Content[0]).Kind == yaml.ScalarNode:
		return yamltext.ErrorAt(goals, "goals must list the stops, such as [[1, 2], {goal: [5, 2, 0], dwell: 10}]")
	}
	var task dispatch.Task
	var dwell time.Duration
	err := assign(param.Table{{Name: "dwell", Target: &dwell}}, values)
	if n := values["repeat"]; n != nil && err == nil {
		task.Repeats, err = repeats(n)
	}
	for i := 0; err == nil && i < min(len(goals.Content), dispatch.MaxStops); i++ {
		task.Stops = append(task.Stops, dispatch.Stop{Dwell: dwell})
		err = f.readStop(yamltext.Resolved(goals.Content[i]), &task.Stops[i])
	}
	if err != nil {
		return err
	}
	if len(goals.Content) > dispatch.MaxStops {
		task.Stops = make([]dispatch.Stop, len(goals.Content))
	}
	if err, stop := task.Check(), new(dispatch.StopError); errors.As(err, &stop) {
		return yamltext.ErrorAt(goals.Content[stop.Index], "%w", err)
	} else if err != nil {
		return yamltext.ErrorAt(goals, "%w", err)
	}
	if f.Tasks == nil {
		f.Tasks = map[string]dispatch.Task{}
	}
	f.Tasks[name] = task
	return nil
}

func repeats(n *yaml.Node) (count int, err error) {
	var forever bool
	if yamltext.Store(param.Param{Target: &forever}, n) != nil && (yamltext.Store(param.Param{Target: &count}, n) != nil || count < 0) {
		return 0, yamltext.ErrorAt(n, "repeat is %.60q: give true for a patrol, or the number of further rounds", n.Value)
	}
	if forever {
		count = dispatch.Forever
	}
	return count, nil
}

func (f *fleetReader) readStop(n *yaml.Node, stop *dispatch.Stop) (err error) {
	if n.Kind == yaml.MappingNode {
		values, err := f.fields(n, []string{"goal", "dwell"}, nil)
		if err := cmp.Or(err, assign(param.Table{{Name: "dwell", Target: &stop.Dwell}}, values)); err != nil {
			return err
		}
		n = cmp.Or(values["goal"], &yaml.Node{Line: n.Line})
	}
	stop.Point, stop.Yaw, err = place(n, "a stop's goal")
	return err
}
