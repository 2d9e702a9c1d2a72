// Package nav2 judges whether a Nav2 controller server's settings fit the
// planner's safety margin. Its limits come from runs of Nav2 1.3.13: see docs/nav2.md.
package nav2

// Margin is the planner's safety_margin, in metres. Each robot may use half.
type Margin float64

// leastShare is the planner's own floor under half the margin.
const leastShare = 0.002

func (m Margin) share() float64 { return max(float64(m)/2, leastShare) }

// Arrival is how near the end of its path a robot must stop. It is a little
// less than the planner asks for, so that the two cannot disagree.
func (m Margin) Arrival() float64 { return 0.9 * m.share() }

// Overshoot is how far past the end of its path a robot may be sent that stops
// short. One that then drives all the way is still within its share.
func (m Margin) Overshoot() float64 { return 0.9 * m.share() }
