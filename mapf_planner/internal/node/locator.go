//go:build ros

package node

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/frames"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// PoseSettings says where robots' poses come from.
type PoseSettings struct {
	Source, BaseFrame          string
	OdomInMapFrame             bool
	MaxDelay, LocaliserTimeout time.Duration
}

// DefaultPoseSettings reads odometry.
func DefaultPoseSettings() PoseSettings {
	return PoseSettings{Source: "odom", BaseFrame: "base_link", MaxDelay: 500 * time.Millisecond, LocaliserTimeout: 5 * time.Second}
}

// Table names the settings.
func (s *PoseSettings) Table() param.Table {
	return param.Table{
		{Name: "pose_source", Target: &s.Source, Help: "Where poses come from: odom or tf"},
		{Name: "base_frame", Target: &s.BaseFrame, Help: "A robot's tf frame; {robot} stands for its name"},
		{Name: "odom_in_map_frame", Target: &s.OdomInMapFrame, Help: "Take odometry as being in the map's frame, whatever frame it names"},
		{Name: "max_pose_delay", Target: &s.MaxDelay, Help: "Seconds that odometry may be old when it comes"},
		{Name: "localiser_timeout", Target: &s.LocaliserTimeout, Help: "Seconds by which a localiser's transform may be overdue"},
	}
}

// Locator finds robots, and poses that are given in other frames, in the map's frame.
type Locator struct {
	host     *Host
	settings PoseSettings
	shared   frames.Tree
	// tf is nil until a transform is first needed: most fleets' /tf is busy.
	tf *Wiring
	// warned holds the warnings that were given.
	warned map[string]bool
}

// NewLocator checks the settings.
func NewLocator(h *Host, s PoseSettings) (*Locator, error) {
	if s.MaxDelay <= 0 || s.LocaliserTimeout <= 0 {
		return nil, fmt.Errorf("max_pose_delay is %g and localiser_timeout %g: give seconds above 0", s.MaxDelay.Seconds(), s.LocaliserTimeout.Seconds())
	}
	l := &Locator{host: h, settings: s, warned: map[string]bool{}}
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
		l.subscribeTree(l.tf, "", frames.View{Own: &l.shared})
	}
	return l.tf.Err
}

func (l *Locator) subscribeTree(w *Wiring, prefix string, view frames.View) {
	subscribe := func(topic string, qos ros.QoS) {
		Subscribe(w, topic, qos, func(m *msgs.TF) {
			now := l.host.Clock()
			for _, tf := range m.Transforms {
				if err := view.Add(tf, qos.Latched, now); err != nil {
					l.warnOnce(fmt.Sprintf("on %s, %v", topic, err))
				}
			}
		})
	}
	// A shared /tf carries every robot's transforms, so its queue is long.
	subscribe(prefix+"/tf", ros.QoS{Depth: 1000, BestEffort: true})
	subscribe(prefix+"/tf_static", ros.QoS{Depth: 1000, Latched: true})
}

// maxWarnings keeps a publisher that makes up frame names from filling the log and the memory.
const maxWarnings = 1000

func (l *Locator) warnOnce(text string) {
	if !l.warned[text] && len(l.warned) < maxWarnings {
		l.warned[text] = true
		l.host.Warn("%s", text)
	}
}
