package fleet_test

import (
	"fmt"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros/fresh"
)

// fault is a way for a robot's poses to go wrong.
type fault int

const (
	// dead sends nothing, and frozen repeats its last message.
	dead fault = iota
	frozen
	// lagging poses come lag late.
	lagging
	// restamped repeats its last pose under new stamps.
	restamped
	faultKinds
)

const (
	lag = 1500 * time.Millisecond
	// clockStart is late enough for a clock to stay above zero when it is set back.
	clockStart = 100 * time.Hour
)

// source is a body's poses on their way to the coordinator, which gets those that the nodes would pass on.
type source struct {
	fault        fault
	since, until time.Duration
	pose         geom.Pose
	stamp        time.Duration

	stream   fresh.Stream
	reported int
}

func (w *world) breakSource(b *body, kind fault, until time.Duration) {
	b.source.fault, b.source.since, b.source.until = kind, w.now, until
}

// stopsFollower is true once a follower would have seen that the pose does not answer. With other faults only the coordinator stops the body.
func (s *source) stopsFollower(now time.Duration) bool {
	return s.fault == restamped && now > s.since+time.Second && now < s.until
}

func (w *world) sendPose(b *body) {
	s := &b.source
	has := func(kind fault) bool { return w.now < s.until && s.fault == kind }
	if !has(frozen) && !has(restamped) {
		s.pose = b.pose
	}
	if !has(frozen) {
		s.stamp = w.hostTime()
	}
	if has(dead) || w.rng.Float64() < w.poseLoss {
		return
	}
	pose, stamp, due := s.pose, s.stamp, w.after(w.messageDelay)
	if has(lagging) {
		due += lag
	}
	w.post = append(w.post, letter{due, func() {
		s.stream.Take(stamp, w.clock)
		renewals, err := s.stream.Judge(w.clock, fresh.Limits{Delay: 500 * time.Millisecond, Silence: w.config.PoseTimeout})
		if err == nil && renewals != s.reported {
			s.reported = renewals
			_ = w.ReportPose(b.name, pose, w.clock.Elapsed())
		}
	}})
}

func TestARobotWithoutAGoodPoseStopsKeepsItsFloorAndRejoins(t *testing.T) {
	for kind, state := range map[fault]fleet.State{dead: fleet.Silent, frozen: fleet.Silent, lagging: fleet.Silent, restamped: fleet.Stalled} {
		t.Run(fmt.Sprint("fault ", kind), func(t *testing.T) {
			config := testConfig()
			config.ReleaseHorizon = 10 * time.Second
			w := newWorld(t, config, hall(), at(2, 2.5), at(9, 2.5))
			broken := w.bodies[0]
			w.send(0, at(7, 2.5))
			w.run(5 * time.Second)
			w.breakSource(broken, kind, time.Hour)
			w.waitFor(10*time.Second, 0, state)
			w.run(2 * tick)
			driven := broken.driven
			w.send(1, at(0.5, 2.5))
			if w.waitFor(time.Minute, 1, fleet.Arrived); broken.driven != driven {
				w.fail("it drove on for %.2f m", broken.driven-driven)
			}
			broken.source.until = 0
			w.finish(time.Minute)
		})
	}
}
