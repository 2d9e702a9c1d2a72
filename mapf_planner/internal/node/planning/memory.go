//go:build ros

package planning

import (
	"encoding/json"
	"fmt"
	"hash/crc32"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/statefile"
	"mapf_planner/mapf_planner/occupancy"
)

// memory is the state file, and what waits for it.
type memory struct {
	// keeper is nil without state_file.
	keeper *statefile.Keeper
	// unsaved says why the file is not up to date.
	unsaved string
	// promises holds answers that must not be given before the next save.
	promises []func()
}

// recall takes up the work in the state file, and then the sequences of the fleet file.
func (n *plannerNode) recall() error {
	if n.settings.stateFile != "" {
		n.keeper = statefile.Open(n.settings.stateFile)
		if n.keeper.Notice != "" {
			n.host.Error("%s", n.keeper.Notice)
		}
	}
	if n.keeper != nil && n.keeper.Found != nil {
		if err := n.restore(&n.keeper.Found.Snapshot); err != nil {
			return err
		}
	}
	n.assignStanding()
	return nil
}

func (n *plannerNode) restore(s *dispatch.Snapshot) error {
	open := 0
	for _, saved := range s.Robots {
		for _, w := range []*dispatch.Work{saved.Work, saved.Request} {
			if r := n.robots.ByName[saved.Name]; r != nil && w != nil {
				if r.actions.adopt(w.ID); w.Finished {
					r.actions.end(dispatch.Ending{Task: w.Task, Outcome: dispatch.Done}, "")
				} else {
					open++
				}
			}
		}
	}
	n.host.Info("%s has %d goals and sequences to go on with, if the map is the same", n.settings.stateFile, open)
	if s.Paused {
		n.host.Warn("the fleet was paused, and stays so: call mapf/resume")
	}
	return n.fleet.Restore(s)
}

// assignStanding names each sequence by its content, so that a restart only begins it anew if it was edited.
func (n *plannerNode) assignStanding() {
	file := n.host.Fleet()
	for _, r := range n.robots.All {
		if file == nil || file.Tasks[r.name].Stops == nil {
			continue
		}
		task := file.Tasks[r.name]
		text, _ := json.Marshal(task)
		task.ID = fmt.Sprintf("fleet_file/%08x", crc32.ChecksumIEEE(text))
		_ = n.fleet.AssignOnce(r.name, task)
	}
}

// recognise returns what is to be done once a new map is taken. It runs off the message loop, for one map at a time.
func (n *plannerNode) recognise(floor *occupancy.Floor, frame string) func() {
	var another error
	if found := n.keeper.Found; found != nil {
		another = found.Map.Fits(floor, frame)
	}
	sketch := statefile.SketchOf(floor, frame)
	return func() {
		if another != nil {
			if n.keeper.SetAside(another); n.keeper.Notice != "" {
				n.host.Error("%s", n.keeper.Notice)
			}
			n.fleet.Disown(fmt.Errorf("the state file was set aside: %w", another))
			n.assignStanding()
		}
		n.keeper.Found = nil
		n.keeper.SetMap(sketch)
	}
}

func (n *plannerNode) save(snapshot *dispatch.Snapshot) {
	if n.keeper != nil {
		n.keeper.Save(snapshot)
		switch problem := n.keeper.Problem(); {
		case problem != nil && problem.Error() != n.unsaved:
			n.unsaved = problem.Error()
			n.host.Error("the state file is not saved, so a restart would lose goals; the robots drive on: %v", problem)
		case problem == nil && n.unsaved != "":
			n.unsaved = ""
			n.host.Info("the state file is saved again")
		}
	}
	for _, keep := range n.promises {
		keep()
	}
	n.promises = nil
}

func (n *plannerNode) memoryHealth() msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "state_file", Message: "saved"}
	switch {
	case n.keeper == nil:
		s.Message = "none is set"
	case n.unsaved != "":
		s.Level, s.Message = msgs.LevelError, "not saved: "+n.unsaved
	case n.keeper.Notice != "":
		s.Level, s.Message = msgs.LevelWarn, n.keeper.Notice
	case n.floor == nil:
		s.Message = "waiting for a map"
	}
	return s
}
