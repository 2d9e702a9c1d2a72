package drive

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
)

// track is a path, and a robot's place on it.
type track struct {
	points   []geom.Point
	finalYaw float64
	// The robot heads for points[next], if it is placed.
	next   int
	placed bool
	// speedLimits holds the limit on the way to each point that has one.
	speedLimits map[geom.Point]float64

	// course is nil while it is out of date.
	course   *pace.Course
	measured Limits
}

// SetPath replaces the path. With none, the robot brakes.
func (t *track) SetPath(path []geom.Pose) {
	var points []geom.Point
	for _, p := range path {
		if t.finalYaw = p.Yaw; len(points) == 0 || p.Distance(points[len(points)-1]) > geom.Epsilon {
			points = append(points, p.Point)
		}
	}
	t.course = nil
	if t.placed && t.continueWith(points) {
		return
	}
	t.points, t.placed = points, false
}

// continueWith takes a path that goes on from the piece that the robot is on or has last finished.
// It keeps the piece before that: how fast a curve may be taken depends on both sides.
func (t *track) continueWith(points []geom.Point) bool {
	at := min(t.next, len(t.points)-1)
	i := slices.Index(points, t.points[at])
	if i < 0 || at == 0 || i > 0 && (geom.Segment{From: t.points[at-1], To: t.points[at]}).DistanceTo(points[i-1]) > geom.Epsilon {
		return false
	}
	first := max(at-2, 0)
	t.points, t.next = slices.Concat(t.points[first:at], points[i:]), t.next-first
	return true
}

// SetSpeedLimits gives, in m/s, the limit on the way to each pose that has one. They hold for later paths too.
func (t *track) SetSpeedLimits(limits map[geom.Point]float64) { t.speedLimits, t.course = limits, nil }

func (t *track) measure(limits Limits) {
	if t.course != nil && limits == t.measured {
		return
	}
	t.measured = limits
	limits.MaxAcceleration *= brakeShare
	t.course = pace.NewCourse(pace.Limits(limits), len(t.points)-1, nil, func(i int) (geom.Segment, float64) {
		return t.piece(i + 1), t.speedLimits[t.points[i+1]]
	})
}

// piece returns the one that ends at a point. It has no length at either end of the path.
func (t *track) piece(end int) geom.Segment {
	return geom.Segment{From: t.points[max(end-1, 0)], To: t.points[min(end, len(t.points)-1)]}
}

// locate finds the robot on the path if it is not where it was. It reports whether that is near enough.
func (t *track) locate(at geom.Point) bool {
	if t.placed && t.piece(t.next).DistanceTo(at) <= lostBeyond {
		return true
	}
	t.next = 0
	gap := math.Inf(1)
	for i := min(1, len(t.points)-1); i < len(t.points); i++ {
		if d := t.piece(i).DistanceTo(at); d < gap-geom.Epsilon {
			t.next, gap = i, d
		}
	}
	t.placed = gap <= lostBeyond
	return t.placed
}

// approachAgain leads a robot that has missed the next point straight to it.
func (t *track) approachAgain(from geom.Point) {
	t.points, t.next, t.course = append([]geom.Point{from}, t.points[t.next:]...), 1, nil
}

// yawAt returns the course's heading at a distance along it, up to where the robot halts next.
func (t *track) yawAt(along float64) float64 {
	i := t.next - 1
	for along > t.course.Pieces[i].End && !t.course.Pieces[i].Halts {
		i++
	}
	p := &t.course.Pieces[i]
	return p.PoseAt(max(along, p.Start)).Yaw
}
