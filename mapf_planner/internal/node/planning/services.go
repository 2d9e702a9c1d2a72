//go:build ros

package planning

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/internal/base/robotname"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// maxRequests is how many calls of mapf/plan_paths may wait. They run one at a
// time, so that they cannot crowd out the fleet's own planning.
const maxRequests = 16

func (n *plannerNode) serve(w *node.Wiring) {
	n.requests = make(chan func(), maxRequests)
	go func() {
		for run := range n.requests {
			run()
		}
	}()
	node.ServeLater(w, "mapf/plan_paths", n.planPaths)
	serveSaved(n, w, "mapf/cancel", n.cancel)
	serveSaved(n, w, "mapf/pause", func(*msgs.TriggerRequest) msgs.TriggerResponse {
		n.fleet.Pause()
		n.host.Info("paused")
		return msgs.TriggerResponse{Success: true, Message: "the fleet is paused"}
	})
	serveSaved(n, w, "mapf/resume", func(*msgs.TriggerRequest) msgs.TriggerResponse {
		n.fleet.Resume()
		n.host.Info("resumed")
		return msgs.TriggerResponse{Success: true, Message: "the fleet drives"}
	})
}

// serveSaved adds a service whose answer waits until what it did is in the state file.
func serveSaved[Request, Response ros.Message](n *plannerNode, w *node.Wiring, name string, handle func(*Request) Response) {
	node.ServeLater(w, name, func(request *Request, respond func(Response)) {
		response := handle(request)
		n.promises = append(n.promises, func() { respond(response) })
	})
}

func (n *plannerNode) cancel(request *msgs.CancelRequest) msgs.CancelResponse {
	names := request.Robots
	if len(names) == 0 {
		names = n.settings.robots
	}
	// A misspelt name must not keep the other robots driving.
	var first error
	for _, name := range names {
		name, _ = robotname.Clean(name)
		first = cmp.Or(first, n.cancelGoal(name))
	}
	if first != nil {
		return msgs.CancelResponse{Message: first.Error()}
	}
	return msgs.CancelResponse{Success: true, Message: fmt.Sprintf("the goals of %d robots are dropped", len(names))}
}

func (n *plannerNode) planPaths(request *msgs.PlanPathsRequest, respond func(msgs.PlanPathsResponse)) {
	floor, settings := n.floor, n.settings.Settings
	trips, err := convert.Trips(request)
	if frame := request.Header.Frame(); floor == nil {
		err = errors.New("there is no map yet: publish one on map, or set map_file")
	} else if frame != "" && frame != n.frame {
		err = fmt.Errorf("the request is in the frame %.100q: send it in the map's frame %.100q", frame, n.frame)
	}
	if err != nil {
		respond(msgs.PlanPathsResponse{Message: err.Error()})
		return
	}
	select {
	case n.requests <- func() { n.answer(n.host.Context, floor, trips, settings, respond) }:
	default:
		respond(msgs.PlanPathsResponse{Message: fmt.Sprintf("%d requests are waiting already: call again when they are answered", maxRequests)})
	}
}

// answer runs off the message loop.
func (n *plannerNode) answer(ctx context.Context, floor *occupancy.Floor, trips []planner.Trip, s planner.Settings, respond func(msgs.PlanPathsResponse)) {
	began := time.Now()
	plan, err := planner.SolveTrips(ctx, floor, trips, s)
	elapsed := time.Since(began)
	n.host.Post(func() {
		if err != nil {
			respond(msgs.PlanPathsResponse{Message: err.Error()})
		} else {
			respond(convert.ResponseOf(n.header(), trips, plan, elapsed))
		}
	})
}
