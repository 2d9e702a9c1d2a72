package dispatch

import (
	"errors"
	"slices"

	"mapf_planner/mapf_planner/planner"
)

// SetGoal is that of fleet.Coordinator, unless QueueGoals is set: then the goal is a task of one stop.
// Repeating a goal that the robot has, or has reached, changes nothing.
func (d *Dispatcher) SetGoal(name string, goal planner.Goal) error {
	return d.request(name, Work{Task: Task{Stops: []Stop{{Goal: goal}}}, Plain: true, Waits: d.config.QueueGoals})
}

// Assign gives a robot a task in place of the one it has. The task waits for stations that are taken and
// ways that are shut. If it can never be served it is refused, and the earlier one goes on. The error is for an unknown name.
func (d *Dispatcher) Assign(name string, task Task) error {
	task.Stops = slices.Clone(task.Stops)
	return d.request(name, Work{Task: task, Waits: true, Stop: task.First})
}

// AssignOnce is Assign for a task that the host gives at every start. It does
// nothing if the robot got a task with that ID before the Snapshot that was restored.
func (d *Dispatcher) AssignOnce(name string, task Task) error {
	r, err := d.find(name)
	if err != nil || r.standing == task.ID {
		return err
	}
	r.standing, r.standingRestored = task.ID, false
	return d.Assign(name, task)
}

func (d *Dispatcher) request(name string, asked Work) error {
	r, err := d.find(name)
	if err != nil {
		return err
	}
	w := &work{Work: asked}
	repeats := func(old *work) bool {
		return old != nil && old.equal(w.Task) && old.Plain == w.Plain && (w.Plain || !old.Finished)
	}
	switch err := w.Check(); {
	case err != nil:
		d.refuse(r, w, err)
	case repeats(r.request):
		r.request.restored = false
	case repeats(r.work):
		d.dropRequest(r, Replaced, errReplaced)
		r.refusal, r.work.restored = "", false
	default:
		d.dropRequest(r, Replaced, errReplaced)
		r.request, w.Turn = w, d.newTurn()
	}
	return nil
}

var errReplaced = errors.New("the robot was given another goal")

// RefuseGoal records that the host could not make a goal or a task of a message.
func (d *Dispatcher) RefuseGoal(name string, why error) error {
	r, err := d.find(name)
	if err == nil {
		r.refusal = why.Error()
		d.warn("the goal of %s is refused: %v", r.name, why)
	}
	return err
}

func (d *Dispatcher) refuse(r *robot, w *work, why error) {
	d.end(r, w, Refused, why)
	if stop := new(StopError); len(w.Stops) == 1 && errors.As(why, &stop) {
		why = stop.Err
	}
	_ = d.RefuseGoal(r.name, why)
}

// Cancel drops a robot's task. It drives what is committed and parks there.
func (d *Dispatcher) Cancel(name string) error {
	r, err := d.find(name)
	if err == nil {
		r.refusal = ""
		d.endAll(r, "the goal was cancelled")
	}
	return err
}

// CancelTask is Cancel for the task with an ID, if the robot has it.
func (d *Dispatcher) CancelTask(name, id string) {
	r, why := d.byName[name], errors.New("the goal was cancelled")
	if r != nil && r.request != nil && r.request.ID == id {
		d.dropRequest(r, Cancelled, why)
	}
	if r != nil && r.work != nil && r.work.ID == id {
		d.dropWork(r, Cancelled, why)
	}
}

func (d *Dispatcher) endAll(r *robot, why string) {
	d.dropRequest(r, Cancelled, errors.New(why))
	d.dropWork(r, Cancelled, errors.New(why))
}

func (d *Dispatcher) dropRequest(r *robot, outcome Outcome, why error) {
	if r.request == nil {
		return
	}
	if r.request.asked {
		d.fleet.Withdraw(r.name)
	}
	d.end(r, r.request, outcome, why)
	r.request = nil
}

func (d *Dispatcher) dropWork(r *robot, outcome Outcome, why error) {
	if r.work != nil {
		d.recall(r)
		d.replaceWork(r, nil, outcome, why)
	}
}

// recall takes back all that the coordinator was told of a robot's task.
func (d *Dispatcher) recall(r *robot) {
	if _ = d.fleet.Cancel(r.name); r.request != nil {
		r.request.asked = false
	}
	d.look(r)
}

func (d *Dispatcher) replaceWork(r *robot, w *work, outcome Outcome, why error) {
	if r.busy() {
		d.end(r, r.work, outcome, why)
	}
	r.work, r.sent, r.granted, r.holder = w, 0, false, nil
	r.obstacle, r.checkAt, d.reorder, d.unsaved = nil, d.now, true, true
}

func (d *Dispatcher) end(r *robot, w *work, outcome Outcome, why error) {
	d.out.Endings, d.unsaved = append(d.out.Endings, Ending{r.name, w.Task, outcome, why, w.Stop}), true
}

// judge accepts or refuses a request that waits, and leaves one that does not to the coordinator.
func (d *Dispatcher) judge(r *robot) {
	w := r.request
	switch {
	case w == nil || w.asked:
		return
	case !w.Waits:
		w.asked = true
		_ = d.fleet.SetGoal(r.name, w.Stops[0].Goal)
		return
	}
	r.request = nil
	// Zones open again. So does what has come to stand on a station.
	shape := r.body.On(d.floor.WithoutKeepOut())
	for i, stop := range w.Stops {
		if err := shape.CheckEnds(stop.Point, stop.Point); err != nil && !d.stations.has(stop.Point) {
			d.refuse(r, w, &StopError{i, err})
			return
		}
	}
	// A sender that renews its goal must not lose its place, nor keep a station by it.
	if r.busy() && !r.work.Visited && !r.Dwelling && r.target().Point == w.Stops[w.Stop].Point {
		w.Turn = *r.turn()
		w.Turn.Held = w.Turn.Held && r.granted
	}
	d.accept(r, w)
}

// takeVerdict notes what the coordinator has made of a request that does not wait.
func (d *Dispatcher) takeVerdict(r *robot) {
	w := r.request
	if w == nil || !w.asked || r.Asking {
		return
	}
	if r.request = nil; r.Refusal != "" {
		r.refusal = r.Refusal
		d.end(r, w, Refused, errors.New(r.Refusal))
		return
	}
	w.Turn.Held = true
	d.accept(r, w)
}

func (d *Dispatcher) accept(r *robot, w *work) {
	if r.Visiting != 0 {
		d.recall(r)
	}
	d.replaceWork(r, w, Replaced, errReplaced)
	r.refusal = ""
	d.joinQueue(r)
}
