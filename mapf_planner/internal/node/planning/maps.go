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
	if n.nextMap = message; n.converting {
		return
	}
	frame, current, settings := cmp.Or(message.Header.Frame(), defaultFrame), n.floor, n.settings.Settings
	n.converting, n.nextMap = true, nil
	go func() {
		floor, err := floorOf(message, current, settings.Floor)
		if err == nil {
			settings.Prepare(floor)
		}
		n.host.Post(func() {
			n.converting = false
			n.useFloor(floor, frame, err)
			if n.nextMap != nil {
				n.takeMap(n.nextMap)
			}
		})
	}()
}

// floorOf returns current itself if the map has not changed.
func floorOf(message *msgs.OccupancyGrid, current *occupancy.Floor, settings occupancy.Settings) (*occupancy.Floor, error) {
	m, err := convert.Map(message)
	switch {
	case err != nil:
		return nil, err
	case current == nil:
		return occupancy.NewFloor(m, settings)
	case m.Equal(current.Map):
		return current, nil
	}
	return current.Update(m)
}

func (n *plannerNode) useFloor(floor *occupancy.Floor, frame string, err error) {
	if err == nil && n.frame != "" && frame != n.frame {
		err = fmt.Errorf("the map is in the frame %.100q, but goals and paths are in %.100q: keep the frame, or start the node again", frame, n.frame)
	}
	if err != nil {
		if err.Error() != n.mapError {
			n.host.Error("a map is refused, and the last good one stays: %v", err)
		}
		n.mapError, n.statusChanged = err.Error(), true
		return
	}
	n.statusChanged, n.mapError = n.statusChanged || n.mapError != "", ""
	if floor == n.floor {
		return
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
}
