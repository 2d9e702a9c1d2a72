//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"cmp"
	"fmt"
	"strings"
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
// call it later, from Spin's goroutine.
func Serve[Request, Response Message](n *Node, name string, handle func(request *Request, respond func(Response))) error {
	t, err := serviceTypeOf[Request, Response]()
	if err != nil {
		return err
	}
	c := allocate[C.rcl_service_t]()
	if err := check(C.shim_service(n.c, c, t.support, n.scratch.text(name))); err != nil {
		C.free(unsafe.Pointer(c))
		return fmt.Errorf("cannot serve %s: %w", name, err)
	}
	n.adopt(&Handle{
		source:  C.shim_source{handle: unsafe.Pointer(c), kind: C.SHIM_SERVICE},
		release: func() error { return check(C.shim_close_service(n.c, c)) },
		take: func() (bool, error) {
			id := new(C.rmw_request_id_t)
			request, err := t.request.receive(func(into unsafe.Pointer, taken *C.bool) *C.char { return C.shim_take_request(c, id, into, taken) })
			if request != nil {
				handle(request, func(response Response) {
					memory := new(arena)
					n.answer(name, c, id, t.response.encode(memory, &response), memory)
				})
			}
			return request != nil, err
		},
	})
	return nil
}

// matchWait is how long an answer is kept for a caller that has not been discovered.
const matchWait = 30 * time.Second

// answer sends a response, and then frees its memory. A request can come before
// its sender's reply topic is discovered. rmw_fastrtps waits 0.1 s for that and
// then drops the answer (ros2/rmw_fastrtps#842), so it is offered again, off the message loop.
func (n *Node) answer(name string, service *C.rcl_service_t, id *C.rmw_request_id_t, response unsafe.Pointer, memory *arena) {
	n.answering.Add(1)
	go func() {
		defer n.answering.Done()
		defer memory.free()
		var err error
		for unmatched, end := C.bool(true), time.Now().Add(matchWait); bool(unmatched) && time.Now().Before(end); {
			if err = check(C.shim_send_response(service, id, response, &unmatched)); n.isClosed() {
				return
			}
		}
		if err != nil {
			n.Post(func() { n.Warn("the answer to a call of %s was not sent: %v", name, err) })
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
