//go:build ros

package follower

import (
	"slices"
	"strings"
	"time"

	"mapf_planner/mapf_planner/internal/nav2"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// readPeriod is how often another node's parameters are read. Nav2 declares its
// plugins' only when it is configured, and either node may be restarted with others.
const readPeriod = 2 * time.Second

// remoteParameters reads some of another node's parameters.
type remoteParameters struct {
	lists  *ros.Client[msgs.ListRequest, msgs.ListResponse]
	gets   *ros.Client[msgs.GetRequest, msgs.GetResponse]
	wanted func(name string) bool
	pace   node.Throttle
}

func newRemoteParameters(w *node.Wiring, nodeName string, wanted func(string) bool) *remoteParameters {
	return &remoteParameters{
		lists:  node.Connect[msgs.ListRequest, msgs.ListResponse](w, nodeName+"/list_parameters"),
		gets:   node.Connect[msgs.GetRequest, msgs.GetResponse](w, nodeName+"/get_parameters"),
		wanted: wanted,
	}
}

// poll lists the names first: rclcpp returns no value at all if one name is not declared.
func (p *remoteParameters) poll(read func(map[string]any)) {
	if !p.pace.Due(readPeriod) || !p.lists.Ready() || !p.gets.Ready() {
		return
	}
	p.lists.Call(msgs.ListRequest{}, func(list *msgs.ListResponse) {
		names := slices.DeleteFunc(list.Result.Names, func(name string) bool { return !p.wanted(name) })
		p.gets.Call(msgs.GetRequest{Names: names}, func(answer *msgs.GetResponse) {
			if len(answer.Values) != len(names) {
				return
			}
			values := map[string]any{}
			for i, name := range names {
				values[name] = answer.Values[i].Value()
			}
			read(values)
		})
	})
}

// plannerMargin is the safety_margin that the planner runs with. Parameter files
// often set it for the planner alone, so the follower's own is only a fallback.
type plannerMargin struct {
	planner *remoteParameters
	started time.Time
	value   float64
	known   bool
}

func newPlannerMargin(w *node.Wiring) *plannerMargin {
	return &plannerMargin{started: time.Now(), planner: newRemoteParameters(w, "mapf_planner", func(name string) bool { return name == "safety_margin" })}
}

// tick reports whether the planner has answered, or has had time to.
func (m *plannerMargin) tick() bool {
	m.planner.poll(func(values map[string]any) { m.value, m.known = values["safety_margin"].(float64) })
	return m.known || time.Since(m.started) > 2*readPeriod
}

func (n *followerNode) margin() nav2.Margin {
	if n.plannerMargin.known {
		return nav2.Margin(n.plannerMargin.value)
	}
	return nav2.Margin(n.settings.fleet.Floor.SafetyMargin)
}

// settingsReview names what to change in one robot's controller server.
type settingsReview struct {
	*followerNode
	name   string
	server *remoteParameters
	advice string
}

func (n *followerNode) newSettingsReview(name string, w *node.Wiring) *settingsReview {
	return &settingsReview{followerNode: n, name: name, server: newRemoteParameters(w, name+"/controller_server", nav2.Reviewed)}
}

func (r *settingsReview) tick() {
	if !r.plannerMargin.tick() {
		return
	}
	r.server.poll(func(values map[string]any) {
		goal := r.settings.goal
		changes := nav2.Review(values, nav2.Choice{Controller: goal.ControllerID, GoalChecker: goal.GoalCheckerID, ProgressChecker: goal.ProgressCheckerID}, r.margin())
		if advice := strings.Join(changes, "; "); advice != r.advice {
			if r.advice = advice; advice != "" {
				r.host.Warn("%s/controller_server may stop short or leave its path, with a safety_margin of %g: %s", r.name, r.margin(), advice)
			}
		}
	})
}
