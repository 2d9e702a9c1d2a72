//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"fmt"
	"unsafe"
)

// subscription is one topic, read with one or more qualities of service.
type subscription[T Message] struct {
	*Handle
	name    string
	t       *messageType[T]
	support unsafe.Pointer
	handle  func(*T)
	readers []*Handle
	senders map[[C.RMW_GID_STORAGE_SIZE]C.uint8_t]sender
}

// sender is the last message that was handled of one publisher.
type sender struct {
	through QoS
	sentAt  C.int64_t
}

// maxSenders bounds the memory of publishers. Forgetting them can only let one message through twice.
const maxSenders = 4096

// Subscribe has Spin call handle with each message on a topic, once. A publisher
// that offers less than qos is listened to on its own terms when it is discovered.
// Those that offer one of also are heard from their first message.
func Subscribe[T Message](n *Node, topic string, qos QoS, handle func(*T), also ...QoS) (*Handle, error) {
	t, support, err := topicType[T]()
	if err != nil {
		return nil, err
	}
	s := &subscription[T]{name: n.rooted(topic), t: t, support: support, handle: handle}
	s.Handle = &Handle{node: n, release: s.closeReaders, end: &end{kind: t.name, listen: s.listen}}
	for _, q := range append([]QoS{qos}, also...) {
		if err := s.listen(q); err != nil {
			s.Close()
			return nil, err
		}
	}
	return n.adopt(s.Handle), nil
}

func (s *subscription[T]) closeReaders() error {
	for _, reader := range s.readers {
		reader.Close()
	}
	return nil
}

func (s *subscription[T]) listen(qos QoS) error {
	n, c := s.node, allocate[C.rcl_subscription_t]()
	if err := check(C.shim_subscription(n.c, c, s.support, n.scratch.text(s.name), qos.c())); err != nil {
		C.free(unsafe.Pointer(c))
		return fmt.Errorf("cannot subscribe to %s: %w", s.name, err)
	}
	s.end.topic, s.end.qos = C.GoString(C.rcl_subscription_get_topic_name(c)), append(s.end.qos, qos)
	info := new(C.rmw_message_info_t)
	s.readers = append(s.readers, n.adopt(&Handle{
		source:  C.shim_source{handle: unsafe.Pointer(c), kind: C.SHIM_SUBSCRIPTION},
		release: func() error { return check(C.shim_close_subscription(n.c, c)) },
		take: func() (bool, error) {
			message, err := s.t.receive(func(into unsafe.Pointer, taken *C.bool) *C.char { return C.shim_take(c, into, info, taken) })
			if message != nil && (len(s.readers) == 1 || s.isNew(info, qos)) {
				s.handle(message)
			}
			return message != nil, err
		},
	}))
	return nil
}

// isNew passes each message once and in order, though a publisher may match
// several readers. One that is heard reliably is not also heard at best effort.
func (s *subscription[T]) isNew(info *C.rmw_message_info_t, through QoS) bool {
	last, known := s.senders[info.publisher_gid.data]
	if known && through != last.through && (info.source_timestamp <= last.sentAt || through.BestEffort && !last.through.BestEffort) {
		return false
	}
	if s.senders == nil || len(s.senders) > maxSenders {
		s.senders = map[[C.RMW_GID_STORAGE_SIZE]C.uint8_t]sender{}
	}
	s.senders[info.publisher_gid.data] = sender{through, info.source_timestamp}
	return true
}
