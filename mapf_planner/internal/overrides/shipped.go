package overrides

import (
	"fmt"
	"slices"
)

// shipped is every value that a release of config/planner.yaml has spelled out.
// Users keep their copies, so add to it and never remove.
var shipped = []string{
	"robots=[alpha beta]",
	"fleet_file=",
	"use_sim_time=false",
	"max_speed=0.3",
	"max_turn_rate=1.5",
	"pose_source=odom",
	"base_frame=base_link",
	"odom_in_map_frame=false",
	"max_pose_delay=0.5",
	"localiser_timeout=5",
	"map_file=",
	"motion=free",
	"footprint=",
	"keepout_file=",
	"speed_file=",
	"lanes_file=",
	"speed_mask_type=1",
	"speed_mask_base=100",
	"speed_mask_multiplier=-1",
	"robot_radius=0.22",
	"safety_margin=0.1",
	"obstacle_margin=0",
	"cell_size=0",
	"allow_unknown=false",
	"occupied_threshold=65",
	"solver=auto",
	"time_limit=1",
	"threads=0",
	"seed=0",
	"pin_parked=false",
	"queue_goals=false",
	"keep_order=true",
	"make_way_after=2",
	"dwell=0",
	"actions=true",
	"state_file=",
	"absent_after=0",
	"release_horizon=3",
	"stall_timeout=5",
	"pose_timeout=2",
	"settle_time=1",
	"path_tolerance=0",
	"backend=cmd_vel",
	"stamped_cmd_vel=false",
	"max_acceleration=1",
	"max_turn_acceleration=3.2",
	"control_rate=20",
	"stale_pose_timeout=0.5",
	"controller_id=",
	"goal_checker_id=",
	"progress_checker_id=",
}

// copySign is how many of our defaults a file must repeat to count as a copy.
// Whoever writes a file from scratch names what differs, and a few that happen not to.
const copySign = 8

// markUntouched finds, in a copy of config/planner.yaml, the values that are still ours.
func markUntouched(file []entry) {
	var ours []int
	names := map[string]bool{}
	for i, e := range file {
		if len(e.value.Content) <= 2 && slices.Contains(shipped, e.spelling()) {
			ours, names[e.name] = append(ours, i), true
		}
	}
	for _, i := range ours {
		file[i].untouched = len(names) >= copySign
	}
}

func (e entry) spelling() string { return fmt.Sprintf("%s=%v", e.name, plain(e.value)) }
