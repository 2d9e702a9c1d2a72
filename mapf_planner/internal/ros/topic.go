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
	*Handle
	c     *C.rcl_publisher_t
	t     *messageType[T]
	topic string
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
	return &Publisher[T]{n.adopt(h), c, t, topic}, nil
}

// Publish sends a message, and logs a failure to.
func (p *Publisher[T]) Publish(message T) {
	if p.release == nil {
		return
	}
	if err := check(C.shim_publish(p.c, p.t.encode(&p.node.scratch, &message))); err != nil {
		p.node.Error("publishing %s failed: %v", p.topic, err)
	}
}

// Listeners is the number of matched subscriptions.
func (p *Publisher[T]) Listeners() int { return int(C.shim_listeners(p.c)) }

// Flush waits until reliable subscribers have all that was published, or until the deadline.
func (p *Publisher[T]) Flush(deadline time.Time) {
	C.shim_flush(p.c, C.int64_t(max(time.Until(deadline), 0)))
}

// Subscribe has Spin call handle with each message on a topic.
func Subscribe[T Message](n *Node, topic string, qos QoS, handle func(*T)) (*Handle, error) {
	t, support, err := topicType[T]()
	if err != nil {
		return nil, err
	}
	c := allocate[C.rcl_subscription_t]()
	if err := check(C.shim_subscription(n.c, c, support, n.scratch.text(n.rooted(topic)), qos.c())); err != nil {
		C.free(unsafe.Pointer(c))
		return nil, fmt.Errorf("cannot subscribe to %s: %w", topic, err)
	}
	return n.adopt(&Handle{
		source:  C.shim_source{handle: unsafe.Pointer(c), kind: C.SHIM_SUBSCRIPTION},
		release: func() error { return check(C.shim_close_subscription(n.c, c)) },
		take: func() (bool, error) {
			message, err := t.receive(func(into unsafe.Pointer, taken *C.bool) *C.char { return C.shim_take(c, into, taken) })
			if message != nil {
				handle(message)
			}
			return message != nil, err
		},
	}), nil
}
