package schedule

import (
	"errors"
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/occupancy"
)

// Trail checks one robot's moves in turn against the floor and its rules.
type Trail struct {
	Shape occupancy.Shape
	// Pose is where the robot stands.
	Pose geom.Pose
	// TopSpeed is what limits in percent are of. With zero, speed limits are not checked.
	TopSpeed float64

	last Move
}

// Take drives a move, or returns why the robot must not.
func (t *Trail) Take(m Move) error {
	shape, floor := t.Shape, t.Shape.Floor
	if m.Leaving && (t.last.Leaving || shape.Caught(t.Pose)) {
		shape = shape.WithoutKeepOut()
	}
	switch limit := floor.SpeedLimit(m.Segment, t.TopSpeed); {
	case m.From.Distance(t.Pose.Point) > geom.Epsilon:
		return errors.New("jumps")
	case !shape.Passable(m.Segment):
		return errors.New("meets an obstacle or a keep-out zone")
	case floor.Against(m.Segment, 0):
		return errors.New("drives against a lane")
	case limit > 0 && (m.SpeedLimit == 0 || m.SpeedLimit > limit):
		return errors.New("breaks a speed limit")
	case shape.Footprint != nil && !t.turnsInto(shape, m):
		return errors.New("has no room to turn")
	}
	t.Pose, t.last = geom.Pose{Point: m.To, Yaw: m.Heading()}, m
	return nil
}

// turnsInto checks the turn before a move. A gentle one is made while driving.
func (t *Trail) turnsInto(shape occupancy.Shape, m Move) bool {
	from, to := t.Pose.Yaw, m.Heading()
	switch bend := math.Abs(geom.Turn(from, to)); {
	case bend < 1e-6:
		return true
	case bend <= pace.Sharp && t.last.Length() > 0:
		return shape.Sweeps(t.last.Segment, from, to) && shape.Sweeps(m.Segment, from, to)
	}
	return shape.Sweeps(geom.Stay(m.From), from, to)
}

// CanTurnTo reports whether the robot has room to turn to a heading, which may be nil.
func (t *Trail) CanTurnTo(yaw *float64) bool {
	return yaw == nil || math.Abs(geom.Turn(t.Pose.Yaw, *yaw)) < 1e-6 || t.Shape.Sweeps(geom.Stay(t.Pose.Point), t.Pose.Yaw, *yaw)
}

// Validate checks that the moves, made one at a time from the given positions,
// join up, stay clear of obstacles and keep the floor's spacing between robots.
// Robots that start closer than that may not get closer still.
func Validate(floor *occupancy.Floor, starts []geom.Point, moves []Move) error {
	trails := make([]Trail, len(starts))
	for i, start := range starts {
		trails[i] = Trail{Shape: floor.Disc(floor.Settings.RobotRadius), Pose: geom.Pose{Point: start}}
	}
	return NewRehearsal(trails).TakeAll(moves)
}

// Rehearsal makes a fleet's moves one at a time, and checks each as Validate does.
type Rehearsal struct {
	Trails []Trail
	// places repeats the trails' positions, to be scanned quickly.
	places  []geom.Point
	largest float64
}

// NewRehearsal takes over the trails.
func NewRehearsal(trails []Trail) *Rehearsal {
	r := &Rehearsal{Trails: trails}
	for _, t := range trails {
		r.places, r.largest = append(r.places, t.Pose.Point), max(r.largest, t.Shape.Radius)
	}
	return r
}

// Take makes a move, or returns why it is not safe.
func (r *Rehearsal) Take(m Move) error {
	t := &r.Trails[m.Robot]
	own := t.Shape.Radius + t.Shape.Floor.Settings.SafetyMargin
	low, high := m.Bounds(own + r.largest)
	for other, p := range r.places {
		if p.X > low.X && p.X < high.X && p.Y > low.Y && p.Y < high.Y && other != m.Robot && m.Encroaches(geom.Stay(p), own+r.Trails[other].Shape.Radius) {
			return fmt.Errorf("robot %d comes too close to robot %d at %v", m.Robot, other, p)
		}
	}
	if err := t.Take(m); err != nil {
		return fmt.Errorf("robot %d %w from %v to %v", m.Robot, err, t.Pose.Point, m.To)
	}
	r.places[m.Robot] = m.To
	return nil
}

// TakeAll stops at the first move that is not safe.
func (r *Rehearsal) TakeAll(moves []Move) error {
	for _, m := range moves {
		if err := r.Take(m); err != nil {
			return err
		}
	}
	return nil
}
