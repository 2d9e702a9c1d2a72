//go:build ros

package planning

import (
	"cmp"
	"fmt"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/occupancy"
)

// ruleState is the last good rules, from files and topics, whichever came later.
type ruleState struct {
	rules        occupancy.Rules
	rulesChanged bool
	// announced is the scale of Nav2's filter info, which beats the parameters.
	announced *occupancy.SpeedScale
	// ruleErrors holds, by topic, why its last message was refused.
	ruleErrors map[string]string
	// unframed holds what is to be done with masks that came before the map.
	unframed map[string]func()
}

func (n *plannerNode) openRules(w *node.Wiring) error {
	n.ruleErrors, n.unframed = map[string]string{}, map[string]func(){}
	for topic, mask := range map[string]**occupancy.Map{"keepout_filter_mask": &n.rules.KeepOut, "speed_filter_mask": &n.rules.Speed} {
		node.Subscribe(w, topic, ros.Latched, func(m *msgs.OccupancyGrid) { n.takeMask(topic, m, mask) }, ros.QoS{Depth: 1})
	}
	// Without nav2_msgs nobody can publish these. The second is the name in Nav2's tutorial.
	optional := n.host.Wire()
	for _, topic := range []string{"speed_costmap_filter_info", "costmap_filter_info"} {
		node.Subscribe(optional, topic, ros.Latched, func(m *msgs.CostmapFilterInfo) { n.takeFilterInfo(topic, m) })
	}
	rules, err := n.loadRules(format.RuleFiles{}, n.settings.rules)
	n.setRules(rules)
	return cmp.Or(w.Err, err)
}

// loadRules returns the rules with those files read whose names have changed.
func (n *plannerNode) loadRules(before, files format.RuleFiles) (occupancy.Rules, error) {
	changed, rules := files, n.rules
	for file, was := range map[*string]string{&changed.KeepOut: before.KeepOut, &changed.Speed: before.Speed, &changed.Lanes: before.Lanes} {
		if *file == was {
			*file = ""
		}
	}
	loaded, warnings, err := changed.Load()
	if err != nil {
		return rules, err
	}
	for _, warning := range warnings {
		n.host.Warn("%s", warning)
	}
	if files.KeepOut != before.KeepOut {
		rules.KeepOut = loaded.KeepOut
	}
	if files.Speed != before.Speed {
		rules.Speed = loaded.Speed
	}
	if files.Lanes != before.Lanes {
		rules.Lanes = loaded.Lanes
	}
	rules.SpeedScale = *cmp.Or(n.announced, &files.SpeedScale)
	return rules, nil
}

func (n *plannerNode) setRules(rules occupancy.Rules) {
	n.rules, n.rulesChanged = rules, true
	n.renewFloor()
}

func (n *plannerNode) takeMask(topic string, message *msgs.OccupancyGrid, current **occupancy.Map) {
	if n.frame == "" {
		n.unframed[topic] = func() { n.takeMask(topic, message, current) }
		return
	}
	var mask *occupancy.Map
	var err error
	switch frame := message.Header.Frame(); {
	case message.Info.Width == 0 && message.Info.Height == 0 && len(message.Data) == 0:
	case frame != "" && frame != n.frame:
		err = fmt.Errorf("it is in the frame %.100q: publish it in the map's frame %.100q", frame, n.frame)
	default:
		mask, err = convert.Map(message)
	}
	if n.noteRuleError(topic, err); err == nil && mask != *current && (mask == nil || *current == nil || !mask.Equal(*current)) {
		*current = mask
		n.host.Info("there is a new mask on %s", topic)
		n.setRules(n.rules)
	}
}

func (n *plannerNode) takeFilterInfo(topic string, m *msgs.CostmapFilterInfo) {
	scale := occupancy.SpeedScale{Type: int(m.Type), Base: float64(m.Base), Multiplier: float64(m.Multiplier)}
	if scale.Type != occupancy.Percent && scale.Type != occupancy.Absolute {
		return
	}
	err := scale.Check()
	if n.noteRuleError(topic, err); err == nil {
		if n.announced = &scale; scale != n.rules.SpeedScale {
			n.rules.SpeedScale = scale
			n.setRules(n.rules)
		}
	}
}

func (n *plannerNode) noteRuleError(topic string, err error) {
	before := n.ruleErrors[topic]
	if delete(n.ruleErrors, topic); err != nil {
		n.ruleErrors[topic] = fmt.Sprintf("the message on %s: %v", topic, err)
	}
	if now := n.ruleErrors[topic]; now != before {
		if n.statusChanged = true; now != "" {
			n.host.Error("a rule is refused, and the last good one stays: %s", now)
		}
	}
}

// refusedInput says why a map or mask was refused, or is empty.
func (n *plannerNode) refusedInput() string {
	first := ""
	for _, why := range n.ruleErrors {
		if first == "" || why < first {
			first = why
		}
	}
	return cmp.Or(n.mapError, first)
}
