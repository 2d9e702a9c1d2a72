package nav2_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/internal/nav2"
)

// server has a parameter file's values over Nav2's defaults, as far as the follower reads them.
func server(t *testing.T, file string) map[string]any {
	text, err := os.ReadFile(filepath.Join("../../../config", file))
	if err != nil {
		t.Fatal(err)
	}
	var nodes map[string]map[string]map[string]any
	if err := yaml.Unmarshal(text, &nodes); err != nil {
		t.Fatal(err)
	}
	values := map[string]any{
		"controller_plugins": []string{"FollowPath"}, "goal_checker_plugins": []string{"general_goal_checker"},
		"general_goal_checker.xy_goal_tolerance": 0.25, "general_goal_checker.stateful": true,
		"FollowPath.stateful": true, "FollowPath.lookahead_dist": 0.6, "FollowPath.max_lookahead_dist": 0.9,
		"FollowPath.forward_prune_distance": 2.0, "FollowPath.PathAlignCritic.offset_from_furthest": int64(20),
		"FollowPath.GoalCritic.threshold_to_consider": 1.4, "FollowPath.PathFollowCritic.threshold_to_consider": 1.4,
	}
	var flatten func(prefix string, tree map[string]any)
	flatten = func(prefix string, tree map[string]any) {
		for key, value := range tree {
			switch v := value.(type) {
			case map[string]any:
				flatten(prefix+key+".", v)
			case int:
				values[prefix+key] = int64(v)
			default:
				values[prefix+key] = v
			}
		}
	}
	flatten("", nodes["controller_server"]["ros__parameters"])
	return values
}

func review(values map[string]any, choice nav2.Choice, margin nav2.Margin) string {
	maps.DeleteFunc(values, func(name string, _ any) bool { return !nav2.Reviewed(name) })
	return strings.Join(nav2.Review(values, choice, margin), "\n")
}

const pursuit, mppi, dwb = "nav2_controller.yaml", "nav2_controller_mppi.yaml", "nav2_controller_dwb.yaml"

func TestTheShippedSettingsFitTheShippedMargin(t *testing.T) {
	for _, file := range []string{pursuit, mppi, dwb} {
		if advice := review(server(t, file), nav2.Choice{}, 0.3); advice != "" {
			t.Errorf("%s: %s", file, advice)
		}
	}
	if advice := review(map[string]any{}, nav2.Choice{}, 0.3); advice != "" {
		t.Errorf("a server that is not configured yet: %s", advice)
	}
}

func TestEachWrongSettingIsNamedWithItsRemedy(t *testing.T) {
	for _, c := range []struct {
		file, key string
		value     any
		want      string
	}{
		{pursuit, "general_goal_checker.xy_goal_tolerance", 0.25, `^set general_goal_checker.xy_goal_tolerance to 0.05 \(it is 0.25\)$`},
		{pursuit, "general_goal_checker.stateful", true, `general_goal_checker.stateful to false`},
		{pursuit, "FollowPath.stateful", true, `FollowPath.stateful to false`},
		{pursuit, "FollowPath.lookahead_dist", 0.6, `FollowPath.lookahead_dist to 0.3 .*\n.*nav2_controller.yaml`},
		{pursuit, "FollowPath.use_velocity_scaled_lookahead_dist", true, `FollowPath.max_lookahead_dist to 0.3 `},
		{pursuit, "FollowPath.use_rotate_to_heading", false, `use_rotate_to_heading to true`},
		{pursuit, "controller_plugins", []string{"A", "B"}, `^set the follower's controller_id to one of A, B$`},
		{pursuit, "goal_checker_plugins", []string{"A", "B"}, `goal_checker_id to one of A, B`},
		{pursuit, "progress_checker_plugins", []string{"A", "B"}, `progress_checker_id to one of A, B`},
		{mppi, "FollowPath.plugin", "nav2_mppi_controller::MPPIController", `plugin to \S+RotationShimController .*primary_controller.*\n.*_mppi.yaml`},
		{mppi, "FollowPath.GoalCritic.threshold_to_consider", 1.0, `GoalCritic.threshold_to_consider to 0.4 \(it is 1.0\)`},
		{mppi, "FollowPath.PathFollowCritic.threshold_to_consider", 1.4, `PathFollowCritic.threshold_to_consider to 0.4 `},
		{mppi, "FollowPath.PathAlignCritic.offset_from_furthest", int64(20), `offset_from_furthest to 2 `},
		{dwb, "FollowPath.plugin", "dwb_core::DWBLocalPlanner", `plugin to \S+RotationShimController `},
		{dwb, "FollowPath.forward_prune_distance", 2.0, `forward_prune_distance to 0.5 .*\n.*_dwb.yaml`},
		{dwb, "FollowPath.prune_distance", 2.0, `FollowPath.prune_distance to 0.2 `},
	} {
		values := server(t, c.file)
		values[c.key] = c.value
		if advice := review(values, nav2.Choice{}, 0.3); !regexp.MustCompile(c.want).MatchString(advice) {
			t.Errorf("with %s at %v the advice is %q", c.key, c.value, advice)
		}
	}
}

func TestOnlyTheChosenPluginsAreJudgedAndByTheMargin(t *testing.T) {
	values := server(t, pursuit)
	values["goal_checker_plugins"], values["loose.xy_goal_tolerance"] = []string{"loose", "general_goal_checker"}, 0.25
	for _, c := range []struct {
		checker string
		margin  nav2.Margin
		want    string
	}{
		{"general_goal_checker", 0.3, `^$`},
		{"loose", 0.3, `^set loose.xy_goal_tolerance`},
		{"loose", 0.6, `^$`},
		{"general_goal_checker", 0.1, `xy_goal_tolerance to 0.0167 `},
		{"misspelt", 0.3, `goal_checker_id to one of loose, general_goal_checker`},
	} {
		if advice := review(values, nav2.Choice{GoalChecker: c.checker}, c.margin); !regexp.MustCompile(c.want).MatchString(advice) {
			t.Errorf("with %s and a margin of %g the advice is %q", c.checker, c.margin, advice)
		}
	}
}
