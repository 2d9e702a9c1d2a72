//go:build ros

package planning

import (
	"cmp"
	"fmt"
	"math"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/occupancy"
)

// defaultFrame is that of a map file, and of a map that names none.
const defaultFrame = "map"

// leastYaw, in radians, moves the far end of a 100 m map by a centimetre.
const leastYaw = 1e-4

type mapState struct {
	// floor and frame are those of the last good map.
	floor    *occupancy.Floor
	frame    string
	mapError string
	grids    *ros.Publisher[msgs.OccupancyGrid]
	// One map is converted at a time. Of those that come meanwhile only the last is kept.
	converting bool
	nextMap    *msgs.OccupancyGrid
}

func (n *plannerNode) header() msgs.Header { return n.host.Header(cmp.Or(n.frame, defaultFrame)) }

func (n *plannerNode) openMap(w *node.Wiring) error {
	// A mapper that does not latch may send its map only once, so that is listened for from the start.
	node.Subscribe(w, "map", ros.Latched, n.takeMap, ros.QoS{Depth: 1})
	if n.settings.mapFile == "" {
		return w.Err
	}
	m, warnings, err := format.LoadMap(n.settings.mapFile)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		n.host.Warn("%s", warning)
	}
	maps, message := node.Advertise[msgs.OccupancyGrid](w, "map", ros.Latched), convert.GridOf(n.header(), m)
	if w.Err == nil {
		maps.Publish(message)
		n.takeMap(&message)
	}
	return w.Err
}

func (n *plannerNode) takeMap(message *msgs.OccupancyGrid) {
	n.nextMap = message
	n.renewFloor()
}

// renewFloor lays out a new map, or the present one under new rules, off the message loop.
func (n *plannerNode) renewFloor() {
	if n.converting || n.nextMap == nil && (n.floor == nil || !n.rulesChanged) {
		return
	}
	message, frame, current, settings, rules, sameRules := n.nextMap, n.frame, n.floor, n.settings.Settings, n.rules, !n.rulesChanged
	if message != nil {
		frame = cmp.Or(message.Header.Frame(), defaultFrame)
	}
	n.converting, n.nextMap, n.rulesChanged = true, nil, false
	go func() {
		floor, err := floorOf(message, current, settings.Floor, rules, sameRules)
		if err == nil {
			settings.Prepare(floor)
		}
		remember := func() {}
		if err == nil && n.keeper != nil && message != nil && floor != current {
			remember = n.recognise(floor, frame)
		}
		n.host.Post(func() {
			n.converting = false
			if n.useFloor(floor, frame, err, message != nil) {
				remember()
			} else if message != nil {
				n.rulesChanged = n.rulesChanged || !sameRules
			}
			n.renewFloor()
		})
	}()
}

// floorOf returns current itself if nothing has changed. With no message the map is current's.
func floorOf(message *msgs.OccupancyGrid, current *occupancy.Floor, settings occupancy.Settings, rules occupancy.Rules, sameRules bool) (*occupancy.Floor, error) {
	if message == nil {
		return current.UpdateWithRules(current.Map, rules)
	}
	m, err := convert.Map(message)
	switch {
	case err != nil:
		return nil, err
	case current == nil:
		return occupancy.NewFloorWithRules(m, settings, rules)
	case sameRules && m.Equal(current.Map):
		return current, nil
	}
	return current.UpdateWithRules(m, rules)
}

func (n *plannerNode) useFloor(floor *occupancy.Floor, frame string, err error, newMap bool) (taken bool) {
	if err == nil && n.frame != "" && frame != n.frame {
		err = fmt.Errorf("the map is in the frame %.100q, but goals and paths are in %.100q: keep the frame, or start the node again", frame, n.frame)
	}
	if err != nil {
		if err.Error() != n.mapError {
			n.host.Error("a map is refused, and the last good one stays: %v", err)
		}
		n.mapError, n.statusChanged = err.Error(), true
		return false
	}
	if newMap && n.mapError != "" {
		n.statusChanged, n.mapError = true, ""
	}
	if floor == n.floor {
		return true
	}
	if yaw := floor.Map.Origin.Yaw; math.Abs(yaw) > leastYaw && (n.floor == nil || n.floor.Map.Origin.Yaw != yaw) {
		n.host.Warn("the map's origin has a yaw of %.3g rad. The planner turns the map by it, but AMCL and Nav2's costmaps ignore it, "+
			"so their poses will not fit: with them, set the yaw to 0", yaw)
	}
	n.floor, n.frame = floor, frame
	n.fleet.SetFloor(floor)
	n.grids.Publish(convert.CellsOf(n.header(), floor))
	n.host.Info("the map of %d x %d pixels has %d free cells", floor.Map.Width, floor.Map.Height, floor.Grid.Len())
	if floor.Grid.Len() == 0 {
		n.host.Warn("a robot fits on no cell of this map: check robot_radius, the map's resolution and allow_unknown")
	}
	for topic, take := range n.unframed {
		delete(n.unframed, topic)
		take()
	}
	return true
}
