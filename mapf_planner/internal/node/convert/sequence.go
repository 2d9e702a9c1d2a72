package convert

import (
	"cmp"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Stop is a stop as it was sent, in any frame.
type Stop struct {
	Pose  msgs.Pose
	Frame string
	Dwell time.Duration
}

// Stops gives each pose the same dwell. A pose that names no frame is in the given one.
func Stops(poses []msgs.PoseStamped, frame string, dwell time.Duration) []Stop {
	stops := make([]Stop, len(poses))
	for i, p := range poses {
		stops[i] = Stop{p.Pose, cmp.Or(p.Header.Frame(), frame), dwell}
	}
	return stops
}

// Sequence reads a path as stops. As in the paths that the planner sends, a wait is several
// poses at one place: they make one stop, which lasts from the first stamp to the last.
func Sequence(path *msgs.Path, dwell time.Duration) (stops []Stop) {
	var arrival time.Duration
	for i, stop := range Stops(path.Poses, path.Header.Frame(), dwell) {
		stamp, last := path.Poses[i].Header.Stamp.Duration(), len(stops)-1
		if last < 0 || stop.Pose.Position != stops[last].Pose.Position || stop.Frame != stops[last].Frame {
			stops, arrival = append(stops, stop), stamp
			continue
		}
		// Stamps that were merely taken one after another mean nothing.
		if stops[last] = stop; stamp-arrival >= leastDwell {
			stops[last].Dwell = stamp - arrival
		}
	}
	return stops
}

const leastDwell = 10 * time.Millisecond

// TasksOf converts the robots' progress.
func TasksOf(header msgs.Header, progress []dispatch.Progress) msgs.Tasks {
	message := msgs.Tasks{Header: header}
	for _, p := range progress {
		message.Tasks = append(message.Tasks, msgs.RobotTask{
			Robot: p.Robot, Stop: uint32(p.Stop), Stops: uint32(p.Stops), Round: uint32(p.Round), QueuePlace: uint32(p.Place),
			Station: msgs.Vector{X: p.Station.X, Y: p.Station.Y},
		})
	}
	return message
}
