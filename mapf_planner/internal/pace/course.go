package pace

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

const (
	// Sharp is the largest bend between two pieces, in radians, that is driven
	// through. At a larger one the robot stops and turns on the spot.
	Sharp = 0.2
	// blend is the most of a piece, in metres, over which a bend is spread. A
	// robot that does so stays within a centimetre of the line.
	blend = 0.25
	// aligned is the angle below which a difference is rounding error.
	aligned = 1e-6
)

// Piece is a straight part of a Course.
type Piece struct {
	geom.Segment
	// Start and End are distances along the course.
	Start, End float64
	// Yaw is the heading at the start. It changes by Curvature per metre.
	Yaw, Curvature float64
	// Top is the highest speed on the piece, and Exit the highest at its end
	// from which the robot can slow down for all that follows.
	Top, Exit float64
	// Halts is set if the robot must stand at the end, to turn or because the course ends.
	Halts bool
}

// PoseAt returns the pose at a distance along the course.
func (p *Piece) PoseAt(along float64) geom.Pose {
	if along >= p.End {
		return geom.Pose{Point: p.To, Yaw: geom.Turn(0, p.Yaw+p.Curvature*(p.End-p.Start))}
	}
	step := along - p.Start
	return geom.Pose{Point: p.From.Add(p.To.Sub(p.From).Scale(step / (p.End - p.Start))), Yaw: geom.Turn(0, p.Yaw+p.Curvature*step)}
}

// Stopover is a stop on the way: after so many pieces the robot turns to Yaw, if that is not nil, and stands for Dwell seconds.
type Stopover struct {
	After int
	Yaw   *float64
	Dwell float64
}

func (s *Stopover) follows(pieces int) bool { return s != nil && s.After == pieces }

// Course is a line of pieces with the speeds that a robot's limits allow on them.
type Course struct {
	Limits   Limits
	Pieces   []Piece
	stopover *Stopover
}

// NewCourse measures count pieces that join up. line returns each, with its speed limit or zero. stopover may be nil.
func NewCourse(limits Limits, count int, stopover *Stopover, line func(i int) (geom.Segment, float64)) *Course {
	c := &Course{limits, make([]Piece, count), stopover}
	along := 0.0
	for i := range c.Pieces {
		segment, top := line(i)
		if top <= 0 || top > limits.MaxSpeed {
			top = limits.MaxSpeed
		}
		c.Pieces[i] = Piece{Segment: segment, Start: along, End: along + segment.Length(), Yaw: segment.Heading(), Top: top, Halts: true}
		along = c.Pieces[i].End
	}
	c.spreadBends()
	c.limitSpeeds()
	return c
}

// spreadBends shares each gentle bend between the two pieces that meet in it.
func (c *Course) spreadBends() {
	sharp := Sharp
	if c.Limits.MaxAcceleration == 0 {
		sharp = aligned
	}
	entered := 0.0
	for i := range c.Pieces {
		p, left, next := &c.Pieces[i], 0.0, 0.0
		if i+1 < len(c.Pieces) && !c.stopover.follows(i+1) {
			q := &c.Pieces[i+1]
			if bend := geom.Turn(p.Yaw, q.Yaw); math.Abs(bend) <= sharp {
				p.Halts = false
				if math.Abs(bend) > aligned {
					left = bend * p.blend() / (p.blend() + q.blend())
					next = bend - left
				}
			}
		}
		p.Yaw, p.Curvature = p.Yaw-entered, (entered+left)/max(p.End-p.Start, geom.Epsilon)
		if entered+left != 0 {
			p.Top = min(p.Top, c.Limits.MaxTurnRate*p.blend()/math.Abs(entered+left))
		}
		entered = next
	}
}

func (p *Piece) blend() float64 { return min(max(p.End-p.Start, geom.Epsilon), blend) }

func (c *Course) limitSpeeds() {
	for i := len(c.Pieces) - 2; i >= 0; i-- {
		p, q := &c.Pieces[i], &c.Pieces[i+1]
		if p.Halts {
			continue
		}
		p.Exit = min(p.Top, q.Top, math.Sqrt(q.Exit*q.Exit+2*c.Limits.MaxAcceleration*(q.End-q.Start)))
		if change := math.Abs(q.Curvature - p.Curvature); change > 0 && c.Limits.MaxTurnAcceleration > 0 {
			p.Exit = min(p.Exit, math.Sqrt(c.Limits.MaxTurnAcceleration*(p.blend()+q.blend())/2/change))
		}
	}
}
