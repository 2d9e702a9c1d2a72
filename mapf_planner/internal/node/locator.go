//go:build ros

package node

import (
	"fmt"
	"strings"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/frames"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// PoseSettings says where robots' poses come from.
type PoseSettings struct {
	Source, BaseFrame string
	OdomInMapFrame    bool
}

// DefaultPoseSettings reads odometry.
func DefaultPoseSettings() PoseSettings { return PoseSettings{Source: "odom", BaseFrame: "base_link"} }

// Table names the settings.
func (s *PoseSettings) Table() param.Table {
	return param.Table{
		{Name: "pose_source", Target: &s.Source, Help: "Where poses come from: odom or tf"},
		{Name: "base_frame", Target: &s.BaseFrame, Help: "A robot's tf frame; {robot} stands for its name"},
		{Name: "odom_in_map_frame", Target: &s.OdomInMapFrame, Help: "Take odometry as being in the map's frame, whatever frame it names"},
	}
}

// Locator finds robots, and poses that are given in other frames, in the map's frame.
type Locator struct {
	host     *Host
	settings PoseSettings
	shared   frames.Tree
	// tf is nil until a transform is first needed: most fleets' /tf is busy.
	tf *Wiring
}

// NewLocator checks the settings.
func NewLocator(h *Host, s PoseSettings) (*Locator, error) {
	l := &Locator{host: h, settings: s}
	switch s.Source {
	case "odom":
		return l, nil
	case "tf":
		return l, l.listen()
	}
	return nil, fmt.Errorf("pose_source is %.60q: give odom or tf", s.Source)
}

func (l *Locator) listen() error {
	if l.tf == nil {
		l.tf = l.host.Wire()
		subscribeTree(l.tf, "", &l.shared)
	}
	return l.tf.Err
}

func subscribeTree(w *Wiring, prefix string, tree *frames.Tree) {
	// A shared /tf carries every robot's transforms, so its queue is long.
	Subscribe(w, prefix+"/tf", ros.QoS{Depth: 1000, BestEffort: true}, func(m *msgs.TF) { tree.Add(m.Transforms, false) })
	Subscribe(w, prefix+"/tf_static", ros.QoS{Depth: 1000, Latched: true}, func(m *msgs.TF) { tree.Add(m.Transforms, true) })
}

// Tracker is one robot's share of a Locator.
type Tracker struct {
	locator   *Locator
	name      string
	wiring    *Wiring
	own       frames.Tree
	listening bool
	// odometry waits to be placed; stamp is that of the last tf pose returned.
	odometry *msgs.Odometry
	stamp    time.Duration
}

// Track opens a robot's pose topics.
func (l *Locator) Track(name string, w *Wiring) *Tracker {
	t := &Tracker{locator: l, name: name, wiring: w, stamp: -1}
	if l.settings.Source == "tf" {
		w.opened(t.listen())
	} else {
		Subscribe(w, name+"/odom", ros.Sensor, func(m *msgs.Odometry) { t.odometry = m })
	}
	return t
}

func (t *Tracker) listen() error {
	if err := t.locator.listen(); err != nil {
		return err
	}
	if !t.listening {
		t.listening = true
		subscribeTree(t.wiring, t.name, &t.own)
	}
	return nil
}

func (t *Tracker) view() frames.View { return frames.View{Own: &t.own, Shared: &t.locator.shared} }

// Sighting is a robot's pose at a time on its own clock.
type Sighting struct {
	Pose  geom.Pose
	Stamp time.Duration
}

// Next returns the robot's pose in a frame, or nil if there is no new one.
func (t *Tracker) Next(frame string) (*Sighting, error) {
	if t.locator.settings.Source == "tf" {
		return t.nextFromTF(frame)
	}
	m := t.odometry
	if t.odometry = nil; m == nil {
		return nil, nil
	}
	from := m.Header.Frame()
	if t.locator.settings.OdomInMapFrame {
		from = frame
	}
	pose, err := t.Transform(m.Pose.Pose, from, frame)
	if err != nil {
		return nil, fmt.Errorf("its odometry %w, or set odom_in_map_frame", err)
	}
	return &Sighting{pose.Planar(), m.Header.Stamp.Duration()}, nil
}

func (t *Tracker) nextFromTF(frame string) (*Sighting, error) {
	base := t.locator.settings.BaseFrame
	if strings.Contains(base, "{robot}") {
		base = strings.ReplaceAll(base, "{robot}", t.name)
	} else if !t.view().Owns(base) {
		// A plain base_link on the shared tree cannot be told to be this robot's.
		base = t.name + "/" + base
	}
	pose, stamp, ok := t.view().Lookup(base, frame)
	switch {
	case !ok:
		return nil, fmt.Errorf("tf does not join %.100q to %.100q, on %s/tf or /tf: start its localisation, or set base_frame", t.locator.settings.BaseFrame, frame, t.name)
	case stamp < 0:
		// Static transforms never grow old.
		return &Sighting{Pose: pose.Planar()}, nil
	case stamp == t.stamp:
		return nil, nil
	}
	t.stamp = stamp
	return &Sighting{pose.Planar(), stamp}, nil
}

// Transform moves a pose between two of the robot's frames. An empty from is
// the same as to. An error completes a sentence about the pose.
func (t *Tracker) Transform(pose msgs.Pose, from, to string) (msgs.Pose, error) {
	if from == "" || from == to {
		return pose, nil
	}
	if t.listen() == nil {
		if origin, _, ok := t.view().Lookup(from, to); ok {
			return frames.Compose(origin, pose), nil
		}
	}
	return pose, fmt.Errorf("is in the frame %.100q, which tf does not join to the map's frame %.100q: send it in that frame, or publish the transform", from, to)
}
