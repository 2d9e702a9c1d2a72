//go:build ros

package sim

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/sim/kinematic"
)

type settings struct {
	fleetFile, socket string
	robots            []string
	starts            []float64
	speedUp           float64
	stamped, noClock  bool
	faults            kinematic.Faults
	poseDelay         time.Duration
	seed              uint64
}

func (s *settings) table() param.Table {
	return param.Table{
		{Name: "fleet_file", Target: &s.fleetFile, Help: "Fleet file that gives defaults for robots and starts"},
		{Name: "robots", Target: &s.robots, Help: "The robots' names"},
		{Name: "starts", Target: &s.starts, Help: "x, y and yaw of each robot in turn"},
		{Name: "real_time_factor", Target: &s.speedUp, Help: "Simulated seconds per second", Live: true},
		{Name: "use_wall_time", Target: &s.noClock, Help: "Run on the system's clock, and publish none"},
		{Name: "stamped_cmd_vel", Target: &s.stamped, Help: "Take TwistStamped rather than Twist"},
		{Name: "command_delay", Target: &s.faults.CommandDelay, Help: "Seconds until a command acts"},
		{Name: "pose_delay", Target: &s.poseDelay, Help: "Seconds until a pose is published"},
		{Name: "pose_noise", Target: &s.faults.PoseNoise, Help: "Standard deviation of poses, in metres and radians"},
		{Name: "speed_spread", Target: &s.faults.SpeedSpread, Help: "Largest share by which a robot is slower than commanded"},
		{Name: "gazebo_socket", Target: &s.socket, Help: "Unix socket on which to wait for Gazebo Classic, which then moves the robots"},
		{Name: "seed", Target: &s.seed, Help: "Seeds the noise and the speeds"},
	}
}

func (s *settings) check() error {
	const longestDelay = 10 * time.Second
	switch f := s.faults; {
	case len(s.starts) != 3*len(s.robots) || !geom.Finite(s.starts...):
		return fmt.Errorf("starts has %d numbers for %d robots: give a finite x, y and yaw for each, or set fleet_file", len(s.starts), len(s.robots))
	case !(s.speedUp >= 0 && s.speedUp <= 100) || s.noClock && s.speedUp != 1:
		return fmt.Errorf("real_time_factor is %g: give from 0 to 100, and 1 with use_wall_time", s.speedUp)
	case min(f.CommandDelay, s.poseDelay) < 0 || max(f.CommandDelay, s.poseDelay) > longestDelay:
		return fmt.Errorf("command_delay is %v and pose_delay %v: give from 0 to %v", f.CommandDelay, s.poseDelay, longestDelay)
	case !(f.PoseNoise >= 0 && f.PoseNoise <= 1 && f.SpeedSpread >= 0 && f.SpeedSpread <= 1):
		return fmt.Errorf("pose_noise is %g and speed_spread %g: give from 0 to 1", f.PoseNoise, f.SpeedSpread)
	}
	return nil
}
