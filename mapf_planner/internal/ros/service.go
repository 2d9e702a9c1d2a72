//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"
)

type serviceType[Request, Response Message] struct {
	request  *messageType[Request]
	response *messageType[Response]
	support  unsafe.Pointer
}

func serviceTypeOf[Request, Response Message]() (t serviceType[Request, Response], err error) {
	var requestErr, responseErr error
	t.request, requestErr = typeOf[Request]()
	t.response, responseErr = typeOf[Response]()
	if err := cmp.Or(requestErr, responseErr); err != nil {
		return t, err
	}
	t.support, err = typeSupport(strings.TrimSuffix(t.request.name, "_Request"), "c", "service")
	return t, err
}

// Serve has Spin call handle with each request. handle may keep respond and
// call it later, from Spin's goroutine. Once the service is closed that does nothing.
func Serve[Request, Response Message](n *Node, name string, handle func(request *Request, respond func(Response))) (*Handle, error) {
	t, err := serviceTypeOf[Request, Response]()
	if err != nil {
		return nil, err
	}
	c := allocate[C.rcl_service_t]()
	if err := check(C.shim_service(n.c, c, t.support, n.scratch.text(n.rooted(name)))); err != nil {
		C.free(unsafe.Pointer(c))
		return nil, fmt.Errorf("cannot serve %s: %w", name, err)
	}
	s := &service{node: n, name: name, c: c}
	return n.adopt(&Handle{
		source:  C.shim_source{handle: unsafe.Pointer(c), kind: C.SHIM_SERVICE},
		release: s.close,
		take: func() (bool, error) {
			id := new(C.rmw_request_id_t)
			request, err := t.request.receive(func(into unsafe.Pointer, taken *C.bool) *C.char { return C.shim_take_request(c, id, into, taken) })
			if request != nil {
				handle(request, func(response Response) {
					memory := new(arena)
					s.answer(id, t.response.encode(memory, &response), memory)
				})
			}
			return request != nil, err
		},
	}), nil
}

type service struct {
	node *Node
	name string
	c    *C.rcl_service_t
	// answering counts the goroutines that hold an answer for a caller.
	answering sync.WaitGroup
	closed    atomic.Bool
}

func (s *service) close() error {
	s.closed.Store(true)
	s.answering.Wait()
	return check(C.shim_close_service(s.node.c, s.c))
}

// matchWait is how long an answer is kept for a caller that has not been discovered.
const matchWait = 30 * time.Second

// answer sends a response, and then frees its memory. A request can come before
// its sender's reply topic is discovered. rmw_fastrtps waits 0.1 s for that and
// then drops the answer (ros2/rmw_fastrtps#842), so it is offered again, off the message loop.
func (s *service) answer(id *C.rmw_request_id_t, response unsafe.Pointer, memory *arena) {
	if s.closed.Load() {
		memory.free()
		return
	}
	s.answering.Add(1)
	go func() {
		defer s.answering.Done()
		defer memory.free()
		var err error
		for unmatched, end := C.bool(true), time.Now().Add(matchWait); bool(unmatched) && time.Now().Before(end); {
			if err = check(C.shim_send_response(s.c, id, response, &unmatched)); s.closed.Load() {
				return
			}
		}
		if err != nil {
			s.node.Post(func() { s.node.Warn("the answer to a call of %s was not sent: %v", s.name, err) })
		}
	}()
}

// Client calls one service.
type Client[Request, Response Message] struct {
	*Handle
	c       *C.rcl_client_t
	t       serviceType[Request, Response]
	waiting map[C.int64_t]func(*Response)
}

// maxWaiting is how many calls can await an answer. Older ones are forgotten.
const maxWaiting = 256

// Connect creates a client.
func Connect[Request, Response Message](n *Node, name string) (*Client[Request, Response], error) {
	t, err := serviceTypeOf[Request, Response]()
	if err != nil {
		return nil, err
	}
	c := allocate[C.rcl_client_t]()
	if err := check(C.shim_client(n.c, c, t.support, n.scratch.text(n.rooted(name)))); err != nil {
		C.free(unsafe.Pointer(c))
		return nil, fmt.Errorf("cannot call %s: %w", name, err)
	}
	client := &Client[Request, Response]{c: c, t: t, waiting: map[C.int64_t]func(*Response){}}
	client.Handle = n.adopt(&Handle{
		source:  C.shim_source{handle: unsafe.Pointer(c), kind: C.SHIM_CLIENT},
		release: func() error { return check(C.shim_close_client(n.c, c)) },
		take:    client.takeResponse,
	})
	return client, nil
}

func (c *Client[Request, Response]) takeResponse() (bool, error) {
	id := new(C.rmw_request_id_t)
	response, err := c.t.response.receive(func(into unsafe.Pointer, taken *C.bool) *C.char { return C.shim_take_response(c.c, id, into, taken) })
	if answered := c.waiting[id.sequence_number]; response != nil && answered != nil {
		delete(c.waiting, id.sequence_number)
		answered(response)
	}
	return response != nil, err
}

// Ready reports whether a server is there.
func (c *Client[Request, Response]) Ready() bool { return bool(C.shim_server_ready(c.node.c, c.c)) }

// Call sends a request. Spin calls answered if a response comes.
func (c *Client[Request, Response]) Call(request Request, answered func(*Response)) {
	var number C.int64_t
	if err := check(C.shim_send_request(c.c, c.t.request.encode(&c.node.scratch, &request), &number)); err != nil {
		c.node.Warn("a %s was not sent: %v", c.t.request.name, err)
		return
	}
	delete(c.waiting, number-maxWaiting)
	c.waiting[number] = answered
}
