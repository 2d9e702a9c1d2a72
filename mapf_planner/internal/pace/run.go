package pace

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

// Start is how a robot begins a course.
type Start struct {
	// Pose lies on the first piece, if there is one.
	Pose        geom.Pose
	Speed, Time float64
	// FinalYaw, if not nil, is the heading to turn to at the end.
	FinalYaw *float64
}

// State is where a Run has got to. It can be saved and put back.
type State struct {
	// Done pieces are finished, and those before Open may be driven.
	Done, Open int
	// Claimed counts the pieces that the robot can no longer stop short of.
	Claimed            int
	Along, Speed, Time float64
}

// Run is a robot that drives a course as fast as it can while always able to
// stop before the first piece that is not open.
type Run struct {
	*Course
	State
	// Claims and Finishes hold, per piece, when it had to be open and when its end was reached.
	Claims, Finishes []float64

	finalYaw *float64
	trace    func(pose geom.Pose, time float64)
}

// NewRun begins with no piece open. trace, if not nil, is told of poses
// between which the robot moves evenly to within a centimetre.
func NewRun(c *Course, start Start, trace func(pose geom.Pose, time float64)) *Run {
	times := make([]float64, 2*len(c.Pieces))
	r := &Run{Course: c, Claims: times[:len(c.Pieces)], Finishes: times[len(c.Pieces):], finalYaw: start.FinalYaw, trace: trace}
	r.Time = start.Time
	if len(c.Pieces) == 0 || c.stopover.follows(0) {
		r.turnOnward(start.Pose)
		return r
	}
	first := &c.Pieces[0]
	r.Along = max(first.End-start.Pose.Distance(first.To), 0)
	if yaw := first.PoseAt(r.Along).Yaw; start.Speed > 0 && math.Abs(geom.Turn(start.Pose.Yaw, yaw)) < 2*Sharp {
		r.Speed = start.Speed
	} else {
		r.turn(start.Pose, yaw)
	}
	return r
}

// Finished reports whether the whole course is driven.
func (r *Run) Finished() bool { return r.Done == len(r.Pieces) }

// phase is a stretch of even acceleration within one piece.
type phase struct{ speed, acceleration, length, duration float64 }

// slight is a distance or a speed that is not worth a phase of its own.
const slight = 1e-9

func (r *Run) phase() phase {
	p, a := &r.Pieces[r.Done], r.Limits.MaxAcceleration
	left := max(p.End-r.Along, 0)
	if left <= slight {
		return phase{r.Speed, 0, left, slight}
	}
	if a == 0 {
		return phase{p.Top, 0, left, left / p.Top}
	}
	exit := min(p.Exit*p.Exit, 2*a*(r.Pieces[r.Open-1].End-p.End))
	v := min(r.Speed, p.Top)
	spare := left - (v*v-exit)/(2*a)
	switch {
	case spare <= slight && v > 0:
		v = min(v, math.Sqrt(exit+2*a*left))
		return phase{v, -a, left, 2 * left / (v + math.Sqrt(exit))}
	case v < p.Top-slight:
		length := min(left, spare/2, (p.Top*p.Top-v*v)/(2*a))
		if left-length < slight {
			length = left
		}
		return phase{v, a, length, 2 * length / (v + math.Sqrt(v*v+2*a*length))}
	}
	length := min(left, spare)
	return phase{v, 0, length, length / v}
}

// Next returns when the robot's acceleration or piece changes next, or infinity while it waits.
func (r *Run) Next() float64 {
	if r.Done >= r.Open {
		return math.Inf(1)
	}
	return r.Time + r.phase().duration
}

// Advance drives on until a time, or until Next if that is sooner. A turn on the spot is made whole.
func (r *Run) Advance(until float64) {
	if until < r.Time {
		return
	}
	if r.Done >= r.Open {
		if r.Speed = 0; until > r.Time && !r.Finished() {
			r.Time = until
			r.report(r.Along, until)
		}
		return
	}
	p, f := &r.Pieces[r.Done], r.phase()
	end := r.Time + f.duration
	if until < end {
		end, f.duration = until, until-r.Time
		f.length = f.after(f.duration)
	}
	r.claim(f)
	if r.trace != nil {
		steps := math.Ceil(f.duration * math.Sqrt(math.Abs(f.acceleration)/(8*evenWithin)))
		for k := 1.0; k < steps; k++ {
			r.report(r.Along+f.after(f.duration*k/steps), r.Time+f.duration*k/steps)
		}
	}
	r.Along, r.Speed, r.Time = r.Along+f.length, max(f.speed+f.acceleration*f.duration, 0), end
	if r.Along < p.End-slight/2 {
		r.report(r.Along, r.Time)
		return
	}
	r.Along, r.Finishes[r.Done] = p.End, r.Time
	r.report(r.Along, r.Time)
	if r.Done++; p.Halts {
		r.Speed = 0
		r.turnOnward(p.PoseAt(p.End))
	}
}

func (f phase) after(t float64) float64 { return (f.speed + f.acceleration*t/2) * t }

// claim notes the pieces that the robot's stopping place enters during a phase.
func (r *Run) claim(f phase) {
	stop, gain := r.Along, 1.0
	if a := r.Limits.MaxAcceleration; a > 0 {
		stop, gain = r.Along+f.speed*f.speed/(2*a), 1+f.acceleration/a
	}
	for ; r.Claimed < r.Open; r.Claimed++ {
		ahead := r.Pieces[r.Claimed].Start - stop
		if r.Claimed > r.Done && ahead > gain*f.length-geom.Epsilon {
			return
		}
		r.Claims[r.Claimed] = r.Time
		if driven := ahead / gain; r.Claimed > r.Done && ahead > 0 {
			r.Claims[r.Claimed] += 2 * driven / (f.speed + math.Sqrt(f.speed*f.speed+2*f.acceleration*driven))
		}
	}
}

// evenWithin is how far, in metres, the robot is from even motion between two traced poses.
const evenWithin = 0.005

func (r *Run) report(along, time float64) {
	if r.trace != nil {
		r.trace(r.Pieces[r.Done].PoseAt(along), time)
	}
}

// turnOnward turns at once, so that the robot can leave the moment it may.
func (r *Run) turnOnward(pose geom.Pose) {
	if stop := r.stopover; stop.follows(r.Done) {
		if stop.Yaw != nil {
			r.turn(pose, *stop.Yaw)
			pose.Yaw = *stop.Yaw
		}
		if r.Time += stop.Dwell; r.trace != nil {
			r.trace(pose, r.Time)
		}
	}
	if !r.Finished() {
		r.turn(pose, r.Pieces[r.Done].Yaw)
	} else if r.finalYaw != nil {
		r.turn(pose, *r.finalYaw)
	}
}

func (r *Run) turn(pose geom.Pose, yaw float64) {
	angle := geom.Turn(pose.Yaw, yaw)
	if math.Abs(angle) < aligned {
		return
	}
	ramp := r.Limits.Turn(angle)
	if r.trace != nil {
		for _, t := range [...]float64{ramp.Rise / 2, ramp.Rise, ramp.Duration - ramp.Rise, ramp.Duration - ramp.Rise/2} {
			if ramp.Rise > 0 {
				r.trace(geom.Pose{Point: pose.Point, Yaw: geom.Turn(0, pose.Yaw+math.Copysign(ramp.At(t), angle))}, r.Time+t)
			}
		}
		r.trace(geom.Pose{Point: pose.Point, Yaw: yaw}, r.Time+ramp.Duration)
	}
	r.Time += ramp.Duration
}
