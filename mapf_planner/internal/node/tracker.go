//go:build ros

package node

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/frames"
	"mapf_planner/mapf_planner/internal/ros/fresh"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Tracker is one robot's share of a Locator.
type Tracker struct {
	locator   *Locator
	name      string
	wiring    *Wiring
	own       frames.Tree
	listening bool
	// odometry is the latest usable message. garbled is set if one that came after it was not finite.
	odometry *msgs.Odometry
	stream   fresh.Stream
	garbled  bool
	// renewals is the count of the last pose that was returned.
	renewals int
}

// Track opens a robot's pose topics.
func (l *Locator) Track(name string, w *Wiring) *Tracker {
	t := &Tracker{locator: l, name: name, wiring: w}
	if l.settings.Source == "tf" {
		w.opened(t.listen())
	} else {
		Subscribe(w, name+"/odom", ros.Sensor, t.takeOdometry)
	}
	return t
}

func (t *Tracker) takeOdometry(m *msgs.Odometry) {
	if m.Header.Frame() == "" && !t.locator.settings.OdomInMapFrame {
		t.locator.warnOnce(t.name + "/odom names no frame, so it is taken to be in the map's. Wheel odometry is not: " +
			"set its frame_id and run a localiser, or else set odom_in_map_frame")
	}
	p := m.Pose.Pose.Planar()
	if t.garbled = !geom.Finite(p.X, p.Y, p.Yaw); !t.garbled && t.stream.Take(m.Header.Stamp.Duration(), t.locator.host.Clock()) {
		t.odometry = m
	}
}

func (t *Tracker) listen() error {
	if err := t.locator.listen(); err != nil {
		return err
	}
	if !t.listening {
		t.listening = true
		t.locator.subscribeTree(t.wiring, t.name, t.view())
	}
	return nil
}

func (t *Tracker) view() frames.View { return frames.View{Own: &t.own, Shared: &t.locator.shared} }

// Sighting is a pose that can be trusted.
type Sighting struct {
	Pose geom.Pose
	// New is false if the robot's odometry has not been renewed since the last sighting.
	New bool
}

// Locate returns the robot's pose in a frame, or an error that names the link
// which is missing or not fresh. Odometry counts for timeout. Before the first
// message on <robot>/odom it returns neither.
func (t *Tracker) Locate(frame string, timeout time.Duration) (*Sighting, error) {
	s, now := t.locator.settings, t.locator.host.Clock()
	odometry := fresh.Limits{Delay: s.MaxDelay, Silence: timeout}
	corrections := fresh.Limits{Delay: max(s.MaxDelay, s.LocaliserTimeout), Silence: s.LocaliserTimeout, Sparse: true}
	if s.Source == "tf" {
		chain, ok := t.view().Lookup(t.baseFrame(), frame)
		if !ok {
			return nil, fmt.Errorf("tf does not join %.100q to %.100q, on %s/tf or /tf: start its localisation, or set base_frame", s.BaseFrame, frame, t.name)
		}
		renewals, err := chain.Judge(now, odometry, corrections)
		if chain.Static() {
			renewals = t.renewals + 1
		}
		return t.sight(chain.Pose, renewals, err)
	}
	renewals, stale := t.stream.Judge(now, odometry)
	switch {
	case stale != nil && t.garbled:
		return nil, errors.New("its odometry has NaN or an infinity in it: check its localisation")
	case t.odometry == nil:
		return nil, nil
	case stale != nil:
		return nil, fmt.Errorf("its odometry on %s/odom %w", t.name, stale)
	}
	from := t.odometry.Header.Frame()
	if s.OdomInMapFrame {
		from = frame
	}
	chain, err := t.chain(from, frame)
	if err != nil {
		return nil, fmt.Errorf("its odometry %w, or set odom_in_map_frame", err)
	}
	_, err = chain.Judge(now, corrections, corrections)
	return t.sight(frames.Compose(chain.Pose, t.odometry.Pose.Pose), renewals, err)
}

func (t *Tracker) sight(pose msgs.Pose, renewals int, stale error) (*Sighting, error) {
	if stale != nil {
		return nil, stale
	}
	seen := &Sighting{pose.Planar(), renewals != t.renewals}
	if !geom.Finite(seen.Pose.X, seen.Pose.Y, seen.Pose.Yaw) {
		return nil, errors.New("its pose is too large to compute with: check its localisation")
	}
	t.renewals = renewals
	return seen, nil
}

func (t *Tracker) baseFrame() string {
	base := t.locator.settings.BaseFrame
	if strings.Contains(base, "{robot}") || t.view().Owns(base) {
		return strings.ReplaceAll(base, "{robot}", t.name)
	}
	// A plain base_link on the shared tree cannot be told to be this robot's.
	return t.name + "/" + base
}

// Transform moves a pose between two of the robot's frames. An empty from is
// the same as to. An error completes a sentence about the pose.
func (t *Tracker) Transform(pose msgs.Pose, from, to string) (msgs.Pose, error) {
	if cmp.Or(from, to) == to {
		return pose, nil
	}
	chain, err := t.chain(from, to)
	return frames.Compose(chain.Pose, pose), err
}

func (t *Tracker) chain(from, to string) (frames.Chain, error) {
	if from = cmp.Or(from, to); from == to || t.listen() == nil {
		if chain, ok := t.view().Lookup(from, to); ok {
			return chain, nil
		}
	}
	return frames.Chain{}, fmt.Errorf("is in the frame %.100q, which tf does not join to the map's frame %.100q: send it in that frame, or publish the transform", from, to)
}
