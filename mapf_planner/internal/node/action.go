//go:build ros

package node

import (
	"slices"
	"time"

	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// ActionServer speaks the protocol of design.ros2.org/articles/actions.html. It accepts every new goal.
type ActionServer[G msgs.ActionGoal, Result, Feedback any] struct {
	host     *Host
	cancel   func(msgs.GoalID)
	statuses *ros.Publisher[msgs.GoalStatusArray]
	feedback *ros.Publisher[msgs.FeedbackMessage[G, Feedback]]
	goals    []*actionGoal[G, Result]
	changed  bool
	// answers holds what is to be said at the next Flush.
	answers []func()
}

type actionGoal[G msgs.ActionGoal, Result any] struct {
	msgs.GoalStatus
	result  Result
	waiting []func(msgs.GetResultResponse[G, Result])
	endedAt time.Time
}

func (g *actionGoal[G, Result]) active() bool { return g.Status < msgs.GoalSucceeded }

const (
	// The results of goals that have ended are kept for so long, and so many of them.
	resultLife, mostResults = 15 * time.Minute, 64
	// mostWaiting bounds the calls that wait for one result. Older ones are forgotten.
	mostWaiting = 64
)

// ServeAction adds an action. start and cancel are told of what clients ask, and End must follow each start.
func ServeAction[G msgs.ActionGoal, Result, Feedback any](h *Host, w *Wiring, name string, start func(msgs.GoalID, *G), cancel func(msgs.GoalID)) *ActionServer[G, Result, Feedback] {
	s := &ActionServer[G, Result, Feedback]{host: h, cancel: cancel}
	name, err := h.Resolve(name)
	if !w.opened(err) {
		return s
	}
	name += "/_action/"
	s.statuses = Advertise[msgs.GoalStatusArray](w, name+"status", ros.Latched)
	s.feedback = Advertise[msgs.FeedbackMessage[G, Feedback]](w, name+"feedback", ros.Reliable)
	Serve(w, name+"cancel_goal", s.cancelGoals)
	ServeLater(w, name+"get_result", s.getResult)
	ServeLater(w, name+"send_goal", func(request *msgs.SendGoalRequest[G], respond func(msgs.SendGoalResponse[G])) {
		response := msgs.SendGoalResponse[G]{Accepted: s.find(request.GoalID) == nil, Stamp: msgs.TimeOf(h.Now())}
		if response.Accepted {
			s.Adopt(request.GoalID)
			start(request.GoalID, &request.Goal)
		}
		s.answers = append(s.answers, func() { respond(response) })
	})
	return s
}

// Adopt has the server answer for a goal, which an earlier one may have accepted.
func (s *ActionServer[G, Result, Feedback]) Adopt(id msgs.GoalID) {
	status := msgs.GoalStatus{GoalInfo: msgs.GoalInfo{GoalID: id, Stamp: msgs.TimeOf(s.host.Now())}, Status: msgs.GoalExecuting}
	s.goals, s.changed = append(s.goals, &actionGoal[G, Result]{GoalStatus: status}), true
}

func (s *ActionServer[G, Result, Feedback]) find(id msgs.GoalID) *actionGoal[G, Result] {
	if i := slices.IndexFunc(s.goals, func(g *actionGoal[G, Result]) bool { return g.GoalInfo.GoalID == id }); i >= 0 {
		return s.goals[i]
	}
	return nil
}

func (s *ActionServer[G, Result, Feedback]) getResult(request *msgs.GetResultRequest[G], respond func(msgs.GetResultResponse[G, Result])) {
	if g := s.find(request.GoalID); g != nil {
		g.waiting, s.changed = append(g.waiting[max(len(g.waiting)-mostWaiting, 0):], respond), s.changed || !g.active()
	} else {
		respond(msgs.GetResultResponse[G, Result]{Status: msgs.GoalUnknown})
	}
}

// cancelGoals takes the goal with the ID and those accepted up to the stamp, or with neither all.
func (s *ActionServer[G, Result, Feedback]) cancelGoals(request *msgs.CancelGoalRequest) (response msgs.CancelGoalResponse) {
	asked := request.GoalInfo
	for _, g := range s.goals {
		if g.active() && (asked == msgs.GoalInfo{} || g.GoalInfo.GoalID == asked.GoalID ||
			asked.Stamp != msgs.Time{} && g.GoalInfo.Stamp.Duration() <= asked.Stamp.Duration()) {
			g.Status, response.GoalsCanceling = msgs.GoalCanceling, append(response.GoalsCanceling, g.GoalInfo)
		}
	}
	switch {
	case len(response.GoalsCanceling) > 0:
		s.publishStatus()
	case asked.GoalID == msgs.GoalID{}:
		response.ReturnCode = msgs.CancelRejected
	case s.find(asked.GoalID) == nil:
		response.ReturnCode = msgs.CancelUnknownGoal
	default:
		response.ReturnCode = msgs.CancelEndedGoal
	}
	for _, info := range response.GoalsCanceling {
		s.cancel(info.GoalID)
	}
	return response
}

// Report sends feedback on a goal, if it is active and anyone listens. describe gets the time since it was accepted.
func (s *ActionServer[G, Result, Feedback]) Report(id msgs.GoalID, describe func(age time.Duration) Feedback) {
	if g := s.find(id); g != nil && g.active() && s.feedback.Listeners() > 0 {
		s.feedback.Publish(msgs.FeedbackMessage[G, Feedback]{GoalID: id, Feedback: describe(s.host.Now() - g.GoalInfo.Stamp.Duration())})
	}
}

// End gives a goal its result. One that has not succeeded is canceled if a client asked for that, and otherwise aborted.
func (s *ActionServer[G, Result, Feedback]) End(id msgs.GoalID, succeeded bool, result Result) {
	g := s.find(id)
	switch {
	case g == nil || !g.active():
		return
	case succeeded:
		g.Status, g.result = msgs.GoalSucceeded, result
	case g.Status == msgs.GoalCanceling:
		g.Status = msgs.GoalCanceled
	default:
		g.Status, g.result = msgs.GoalAborted, result
	}
	g.endedAt, s.changed = time.Now(), true
}

// Flush tells clients of the goals that were accepted or have ended. Until then the caller can put that on disk.
func (s *ActionServer[G, Result, Feedback]) Flush() {
	for _, answer := range s.answers {
		answer()
	}
	if s.answers = nil; !s.changed {
		return
	}
	spare := len(s.goals) - mostResults
	s.goals = slices.DeleteFunc(s.goals, func(g *actionGoal[G, Result]) bool {
		if g.active() {
			return false
		}
		for _, respond := range g.waiting {
			respond(msgs.GetResultResponse[G, Result]{Status: g.Status, Result: g.result})
		}
		g.waiting, spare = nil, spare-1
		return spare >= 0 || time.Since(g.endedAt) > resultLife
	})
	s.changed = false
	s.publishStatus()
}

func (s *ActionServer[G, Result, Feedback]) publishStatus() {
	var message msgs.GoalStatusArray
	for _, g := range s.goals {
		message.StatusList = append(message.StatusList, g.GoalStatus)
	}
	s.statuses.Publish(message)
}
