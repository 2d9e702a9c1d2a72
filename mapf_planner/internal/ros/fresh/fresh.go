// Package fresh judges whether a stream of stamped poses can be trusted. It has
// no clock of its own. docs/poses.md gives the rules.
package fresh

import (
	"fmt"
	"time"
)

// Clock follows a node's ROS time, which may stand still or jump.
type Clock struct {
	time time.Duration
	// elapsed runs with time, but never back and never by a jump.
	elapsed time.Duration
	rewinds int
}

// longestStep is the most that one reading is worth. After a longer gap the node
// was asleep or its clock was set, and no sender is to blame for that.
const longestStep = 100 * time.Millisecond

// Set takes a reading. Call it at least ten times a second.
func (c *Clock) Set(now time.Duration) {
	if now < c.time {
		c.rewinds++
	}
	c.elapsed += min(max(now-c.time, 0), longestStep)
	c.time = now
}

// Elapsed never goes back.
func (c Clock) Elapsed() time.Duration { return c.elapsed }

const (
	// A stream that is off by more than otherClock from the start, or all at once, has a clock that is set differently.
	otherClock = 30 * time.Second
	// Beyond otherEpoch one clock tells the date and the other simulated time or uptime. They need not run at one rate.
	otherEpoch = 10 * 365 * 24 * time.Hour
	// Two clocks drift apart by at most one part in driftRatio, the 500 ppm that NTP can correct.
	driftRatio = 2000
	// takeover is how long older stamps must be the only ones to show that the sender's clock was set back.
	takeover = time.Second
)

// Stream is the history of one odometry topic or one tf link. The zero value has heard nothing.
type Stream struct {
	heard   bool
	rewinds int
	// The newest stamp came at heardAt, when the node's clock was lag ahead of it. Of that, offset is put down to the clocks.
	stamp, heardAt, lag, offset time.Duration
	longestGap                  time.Duration
	// Since behindSince all stamps were older than the newest. behind is the last of them, or zero.
	behind, behindSince time.Duration
	// pending is set while the newest message waits for Judge.
	pending   bool
	renewals  int
	renewedAt time.Duration
	// stale is the last verdict.
	stale bool
}

// Take notes a message, and reports whether it is to replace the last one. A zero stamp stands for now.
func (s *Stream) Take(stamp time.Duration, now Clock) bool {
	switch {
	case stamp == 0:
	case stamp == s.stamp:
		s.behind = 0
		return true
	case stamp < s.stamp && s.rewinds == now.rewinds && !s.setBack(stamp, now):
		return false
	}
	var lag time.Duration
	if stamp != 0 {
		lag = now.time - stamp
	}
	gap := now.elapsed - s.heardAt
	s.pending = true
	switch {
	case lag.Abs() <= otherClock:
		s.offset = 0
	case (lag-s.lag).Abs() > otherClock || !s.heard:
		// One stamp cannot tell another clock from a message that has been repeated for long.
		s.offset, s.pending = lag, false
	case lag.Abs() > otherEpoch:
		s.offset = lag
	case s.offset != 0:
		s.offset = min(s.offset+gap/driftRatio, lag)
	}
	if s.heard {
		s.longestGap = max(s.longestGap, gap)
	}
	s.heard, s.rewinds, s.stamp, s.heardAt, s.lag, s.behind = true, now.rewinds, stamp, now.elapsed, lag, 0
	return true
}

// setBack notes an older stamp, and reports whether such stamps have taken over a stream that had gone stale.
func (s *Stream) setBack(stamp time.Duration, now Clock) bool {
	if s.behind == 0 || stamp < s.behind {
		s.behindSince = now.elapsed
	}
	advances := stamp > s.behind
	s.behind = stamp
	return advances && s.stale && now.elapsed-s.behindSince >= takeover
}

// Limits says what is asked of a stream.
type Limits struct {
	// Delay is how old a message may be when it comes, and Silence how long it then counts.
	Delay, Silence time.Duration
	// Sparse streams also get the longest gap that they are known to leave, up to Silence again.
	Sparse bool
}

// Judge returns how many messages have been both new and on time, and an error
// if the last of them is too old. The error completes a sentence about the stream.
func (s *Stream) Judge(now Clock, limits Limits) (renewals int, err error) {
	delay := s.lag - s.offset
	if s.pending && delay <= limits.Delay {
		s.renewals, s.renewedAt = s.renewals+1, s.heardAt
	}
	s.pending = false
	allowed := limits.Silence
	if limits.Sparse && s.longestGap == 0 {
		allowed *= 2
	} else if limits.Sparse {
		allowed += min(s.longestGap, allowed)
	}
	switch silence := now.elapsed - s.heardAt; {
	case s.renewals > 0 && now.elapsed-s.renewedAt <= allowed:
	case delay > limits.Delay && silence <= allowed:
		err = fmt.Errorf("comes %.1f s late: check the network and the robot's load, and synchronise the clocks or raise max_pose_delay", delay.Seconds())
	case s.renewals == 0 && silence <= allowed:
		err = fmt.Errorf("is stamped %.0f s off this node's clock, and counts once its stamp advances", s.lag.Abs().Seconds())
	default:
		err = fmt.Errorf("is %.1f s old, with no newer stamp since: check the node that sends it", (silence + max(delay, 0)).Seconds())
	}
	s.stale = err != nil
	return s.renewals, err
}
