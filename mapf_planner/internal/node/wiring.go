//go:build ros

package node

import (
	"cmp"
	"slices"

	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/planner"
)

// Wiring is a group of topics and services that are opened, and closed, together.
type Wiring struct {
	// Err is the first failure to open one. If it is set, none may be used.
	Err     error
	node    *ros.Node
	handles []*ros.Handle
}

// Wire returns an empty group.
func (h *Host) Wire() *Wiring { return &Wiring{node: h.Node} }

// Close closes all of the group.
func (w *Wiring) Close() {
	for _, h := range w.handles {
		h.Close()
	}
}

func (w *Wiring) opened(err error) bool {
	w.Err = cmp.Or(w.Err, err)
	return err == nil
}

// Advertise adds a publisher.
func Advertise[T ros.Message](w *Wiring, topic string, qos ros.QoS) *ros.Publisher[T] {
	p, err := ros.Advertise[T](w.node, topic, qos)
	if w.opened(err) {
		w.handles = append(w.handles, p.Handle)
	}
	return p
}

// Subscribe adds a subscription, as ros.Subscribe does.
func Subscribe[T ros.Message](w *Wiring, topic string, qos ros.QoS, handle func(*T), also ...ros.QoS) {
	if h, err := ros.Subscribe(w.node, topic, qos, handle, also...); w.opened(err) {
		w.handles = append(w.handles, h)
	}
}

// Connect adds a client.
func Connect[Request, Response ros.Message](w *Wiring, name string) *ros.Client[Request, Response] {
	c, err := ros.Connect[Request, Response](w.node, name)
	if w.opened(err) {
		w.handles = append(w.handles, c.Handle)
	}
	return c
}

// Serve adds a service that answers at once.
func Serve[Request, Response ros.Message](w *Wiring, name string, answer func(*Request) Response) {
	ServeLater(w, name, func(request *Request, respond func(Response)) { respond(answer(request)) })
}

// ServeLater adds a service that may keep respond, to call it in a later tick.
func ServeLater[Request, Response ros.Message](w *Wiring, name string, handle func(*Request, func(Response))) {
	if h, err := ros.Serve(w.node, name, handle); w.opened(err) {
		w.handles = append(w.handles, h)
	}
}

// Roster keeps a T, with its topics, for each robot of a fleet that can change.
type Roster[T any] struct {
	// Join opens a robot's topics. Leave, if not nil, is called before they are closed.
	Join  func(name string, w *Wiring) T
	Leave func(T)
	// All and ByName hold the robots.
	All    []T
	ByName map[string]T

	wirings map[string]*Wiring
}

// Set makes names the fleet. On an error nothing has changed.
func (r *Roster[T]) Set(h *Host, names []string) error {
	if err := planner.CheckNames(names); err != nil {
		return err
	}
	all, byName, wirings := make([]T, len(names)), map[string]T{}, map[string]*Wiring{}
	var opened []*Wiring
	for i, name := range names {
		if all[i], wirings[name] = r.ByName[name], r.wirings[name]; wirings[name] == nil {
			wirings[name] = h.Wire()
			all[i], opened = r.Join(name, wirings[name]), append(opened, wirings[name])
		}
		if byName[name] = all[i]; wirings[name].Err != nil {
			for _, w := range opened {
				w.Close()
			}
			return wirings[name].Err
		}
	}
	for name, w := range r.wirings {
		if !slices.Contains(names, name) {
			if r.Leave != nil {
				r.Leave(r.ByName[name])
			}
			w.Close()
		}
	}
	r.All, r.ByName, r.wirings = all, byName, wirings
	return nil
}
