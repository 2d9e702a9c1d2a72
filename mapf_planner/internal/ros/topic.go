//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"fmt"
	"time"
	"unsafe"
)

// QoS is a topic's quality of service. It is reliable and volatile unless it says otherwise.
type QoS struct {
	Depth               int
	BestEffort, Latched bool
}

// Common qualities of service.
var (
	Reliable = QoS{Depth: 10}
	Latched  = QoS{Depth: 1, Latched: true}
	// Sensor subscriptions match reliable and best-effort publishers alike.
	Sensor = QoS{Depth: 5, BestEffort: true}
)

func (q QoS) c() C.shim_qos {
	return C.shim_qos{depth: C.size_t(q.Depth), best_effort: C.bool(q.BestEffort), latched: C.bool(q.Latched)}
}

func topicType[T Message]() (*messageType[T], unsafe.Pointer, error) {
	t, err := typeOf[T]()
	if err != nil {
		return nil, nil, err
	}
	support, err := typeSupport(t.name, "c", "message")
	return t, support, err
}

// Publisher sends messages of one type.
type Publisher[T Message] struct {
	*Outlet
	t *messageType[T]
}

// Outlet is what publishers of all types have in common.
type Outlet struct {
	*Handle
	c *C.rcl_publisher_t
}

// Advertise creates a publisher.
func Advertise[T Message](n *Node, topic string, qos QoS) (*Publisher[T], error) {
	t, support, err := topicType[T]()
	if err != nil {
		return nil, err
	}
	c := allocate[C.rcl_publisher_t]()
	if err := check(C.shim_publisher(n.c, c, support, n.scratch.text(n.rooted(topic)), qos.c())); err != nil {
		C.free(unsafe.Pointer(c))
		return nil, fmt.Errorf("cannot publish %s: %w", topic, err)
	}
	h := &Handle{source: C.shim_source{handle: unsafe.Pointer(c)}, release: func() error { return check(C.shim_close_publisher(n.c, c)) }}
	h.end = &end{topic: C.GoString(C.rcl_publisher_get_topic_name(c)), kind: t.name, qos: []QoS{qos}}
	return &Publisher[T]{&Outlet{n.adopt(h), c}, t}, nil
}

// Publish sends a message, and logs a failure to.
func (p *Publisher[T]) Publish(message T) {
	if p.release == nil {
		return
	}
	if err := check(C.shim_publish(p.c, p.t.encode(&p.node.scratch, &message))); err != nil {
		p.node.Error("publishing %s failed: %v", p.end.topic, err)
	}
}

// Listeners is the number of matched subscriptions.
func (p *Outlet) Listeners() int { return int(C.shim_listeners(p.c)) }

// OnlyWantedAs reports whether the topic has a subscriber of another given type, and none of its own.
func (p *Outlet) OnlyWantedAs(other Message) bool {
	wanted := map[string]bool{}
	p.node.eachPeer(p.end, func(peer *C.rmw_topic_endpoint_info_t) { wanted[C.GoString(peer.topic_type)] = true })
	return wanted[other.ROSType()] && !wanted[p.end.kind]
}

// Flush waits until reliable subscribers have all that was published, or until the deadline.
func (p *Outlet) Flush(deadline time.Time) {
	if p.release != nil {
		C.shim_flush(p.c, C.int64_t(max(time.Until(deadline), 0)))
	}
}
