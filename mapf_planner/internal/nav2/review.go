package nav2

import (
	"fmt"
	"slices"
	"strings"
)

// Choice holds the plugin ids that go into each goal. An empty one stands for the only plugin of its kind.
type Choice struct{ Controller, GoalChecker, ProgressChecker string }

const (
	purePursuit = "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"
	mppi        = "nav2_mppi_controller::MPPIController"
	dwb         = "dwb_core::DWBLocalPlanner"
	shim        = "nav2_rotation_shim_controller::RotationShimController"
)

// A rule is about one parameter of a plugin. A number may be as high as most; any other value must be want.
type rule struct {
	key  string
	want any
	most float64
}

func (r rule) brokenBy(value any) bool {
	switch v := value.(type) {
	case float64:
		return v > r.most
	case int64:
		return float64(v) > r.most
	case bool, string:
		return v != r.want
	}
	return false
}

func goalCheckerRules(m Margin) []rule {
	return []rule{{"xy_goal_tolerance", m.share() / 3, m.Arrival()}, {key: "stateful", want: false}}
}

// controllerRules lists what keeps a controller near its path. Distances that it looks ahead grow with the margin.
func controllerRules(plugin string, scaledLookahead bool, m Margin) []rule {
	margin := 2 * m.share()
	switch plugin {
	case purePursuit:
		lookahead := "lookahead_dist"
		if scaledLookahead {
			lookahead = "max_lookahead_dist"
		}
		return []rule{{lookahead, margin, 1.25 * margin}, {key: "use_rotate_to_heading", want: true}, {key: "stateful", want: false}}
	case mppi:
		return []rule{
			{key: "plugin", want: shim},
			{"GoalCritic.threshold_to_consider", margin * 4 / 3, 2 * margin},
			{"PathFollowCritic.threshold_to_consider", margin * 4 / 3, 2 * margin},
			{"PathAlignCritic.offset_from_furthest", 2, 20 * margin},
		}
	case dwb:
		return []rule{
			{key: "plugin", want: shim},
			{"forward_prune_distance", margin * 5 / 3, 2 * margin},
			// DWB finds no poses unless this is the shorter.
			{"prune_distance", margin * 2 / 3, 1.5 * margin},
		}
	}
	return nil
}

// Reviewed reports whether Review may need a parameter. To ask rclcpp for all
// of them fails if a plugin has declared one without a value.
func Reviewed(name string) bool {
	rules := slices.Concat(goalCheckerRules(0), controllerRules(purePursuit, false, 0), controllerRules(purePursuit, true, 0),
		controllerRules(mppi, false, 0), controllerRules(dwb, false, 0), []rule{{key: "primary_controller"}, {key: "use_velocity_scaled_lookahead_dist"}})
	return strings.HasSuffix(name, "_plugins") || slices.ContainsFunc(rules, func(r rule) bool { return strings.HasSuffix(name, "."+r.key) })
}

// Review returns the changes that a controller server's parameters need, each as an instruction.
func Review(parameters map[string]any, choice Choice, m Margin) []string {
	r := review{parameters: parameters}
	r.choose("progress_checker", choice.ProgressChecker)
	r.apply(r.choose("goal_checker", choice.GoalChecker), goalCheckerRules(m))
	id := r.choose("controller", choice.Controller)
	plugin, _ := parameters[id+".plugin"].(string)
	if plugin == shim {
		plugin, _ = parameters[id+".primary_controller"].(string)
	}
	scaled, _ := parameters[id+".use_velocity_scaled_lookahead_dist"].(bool)
	before := len(r.changes)
	r.apply(id, controllerRules(plugin, scaled, m))
	if len(r.changes) > before {
		file := map[string]string{mppi: "_mppi", dwb: "_dwb"}[plugin]
		r.changes = append(r.changes, fmt.Sprintf("take the rest of %.60s from mapf_planner's config/nav2_controller%s.yaml", id, file))
	}
	return r.changes
}

type review struct {
	parameters map[string]any
	changes    []string
}

// choose returns the id of the plugin of a kind that the server will use, or "".
func (r *review) choose(kind, id string) string {
	ids, _ := r.parameters[kind+"_plugins"].([]string)
	switch {
	case id == "" && len(ids) == 1:
		return ids[0]
	case len(ids) == 0 || slices.Contains(ids, id):
		return id
	}
	r.changes = append(r.changes, fmt.Sprintf("set the follower's %s_id to one of %.200s", kind, strings.Join(ids, ", ")))
	return ""
}

func (r *review) apply(id string, rules []rule) {
	for _, rule := range rules {
		value := r.parameters[id+"."+rule.key]
		if !rule.brokenBy(value) {
			continue
		}
		change := fmt.Sprintf("set %.60s.%s to %s (it is %s)", id, rule.key, show(rule.want), show(value))
		if rule.want == shim {
			change += ", and primary_controller to that"
		}
		r.changes = append(r.changes, change)
	}
}

func show(value any) string {
	if number, ok := value.(float64); ok {
		// ROS refuses a whole number where a double is declared.
		if text := fmt.Sprintf("%.3g", number); strings.ContainsAny(text, ".e") {
			return text
		}
		return fmt.Sprintf("%.1f", number)
	}
	return fmt.Sprintf("%.100s", fmt.Sprint(value))
}
