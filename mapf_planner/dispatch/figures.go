package dispatch

import (
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
)

// Figures says how the work goes. Each stop of a sequence counts as a goal.
type Figures struct {
	// Goals counts those reached since the start.
	Goals int
	// GoalsPerHour, and MeanWait for a station or a way, are over the last hour, or since the first goal was sent.
	GoalsPerHour float64
	MeanWait     time.Duration
	// LongestWait is that of a robot that waits now.
	LongestWait time.Duration
	// Queues has the longest first.
	Queues []Queue
}

// Queue is the robots that wait for a station, in their order.
type Queue struct {
	Station geom.Point
	Robots  []string
}

// tally counts goals by the minute.
type tally struct {
	goals   int
	began   *time.Duration
	minutes [60]minute
}

type minute struct {
	number, goals int
	waited        time.Duration
}

func (d *Dispatcher) count(waited time.Duration) {
	number := int(d.now / time.Minute)
	m := &d.minutes[number%len(d.minutes)]
	if m.number != number {
		*m = minute{number: number}
	}
	d.goals, m.goals, m.waited = d.goals+1, m.goals+1, m.waited+waited
}

// Figures returns the present ones.
func (d *Dispatcher) Figures() Figures {
	f, first := Figures{Goals: d.goals}, int(d.now/time.Minute)+1-len(d.minutes)
	var hour minute
	for _, m := range d.minutes {
		if m.number >= first {
			hour.goals, hour.waited = hour.goals+m.goals, hour.waited+m.waited
		}
	}
	if hour.goals > 0 {
		span := max(d.now-max(*d.began, time.Duration(first)*time.Minute), time.Second)
		f.GoalsPerHour, f.MeanWait = float64(hour.goals)/span.Hours(), hour.waited/time.Duration(hour.goals)
	}
	for _, r := range d.robots {
		if r.busy() && !r.granted {
			f.LongestWait = max(f.LongestWait, r.turn().Waited)
		}
	}
	queueOf := map[*robot]int{}
	for _, r := range d.queue {
		if !r.queued() {
			continue
		}
		if _, known := queueOf[r.holder]; !known {
			queueOf[r.holder], f.Queues = len(f.Queues), append(f.Queues, Queue{Station: r.target().Point})
		}
		queue := &f.Queues[queueOf[r.holder]]
		queue.Robots = append(queue.Robots, r.name)
	}
	slices.SortStableFunc(f.Queues, func(a, b Queue) int { return len(b.Robots) - len(a.Robots) })
	return f
}
