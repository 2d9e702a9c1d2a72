//go:build ros

package ros

// #cgo LDFLAGS: -ldl
// #include "shim.h"
import "C"

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"
	"unsafe"
)

// Node is a ROS node with its context.
type Node struct {
	c *C.shim_node
	// handles holds all that is open, and sources those of them that are waited on.
	handles, sources []*Handle
	scratch          arena
	// roots are the names under which topics are absolute.
	roots  []string
	survey survey

	mutex  sync.Mutex
	posted []func()
	closed bool
}

// Handle is a publisher, subscription, service or client.
type Handle struct {
	node   *Node
	source C.shim_source
	// take handles one waiting message, and reports whether there was one.
	take    func() (bool, error)
	release func() error
	// end is nil unless the handle stands for a topic.
	end *end
}

func check(text *C.char) error {
	if text == nil {
		return nil
	}
	defer C.free(unsafe.Pointer(text))
	return errors.New(C.GoString(text))
}

// allocate returns zeroed C memory for a T. Whatever rcl keeps a pointer to lives there.
func allocate[T any]() *T {
	var zero T
	return (*T)(C.calloc(1, C.size_t(unsafe.Sizeof(zero))))
}

// Open starts a node. args is the whole command line, with any --ros-args.
func Open(name string, args []string) (*Node, error) {
	n := &Node{c: allocate[C.shim_node]()}
	argv := make([]*C.char, len(args)+1)
	for i, arg := range args {
		argv[i] = n.scratch.text(arg)
	}
	if err := check(C.shim_open(n.c, C.int(len(args)), &argv[0], n.scratch.text(name))); err != nil {
		return nil, fmt.Errorf("ROS did not start, check the arguments after --ros-args: %w", err)
	}
	return n, nil
}

// Close closes the node and all that it created.
func (n *Node) Close() {
	n.mutex.Lock()
	n.closed = true
	n.mutex.Unlock()
	for len(n.handles) > 0 {
		n.handles[len(n.handles)-1].Close()
	}
	C.shim_close(n.c)
	C.free(unsafe.Pointer(n.c))
	n.scratch.free()
}

// Name returns the node's name with its namespace.
func (n *Node) Name() string { return C.GoString(C.rcl_node_get_fully_qualified_name(&n.c.node)) }

// Root takes the topics and services under a relative name out of the node's namespace.
func (n *Node) Root(name string) { n.roots = append(n.roots, name+"/") }

func (n *Node) rooted(topic string) string {
	if slices.ContainsFunc(n.roots, func(root string) bool { return strings.HasPrefix(topic, root) }) {
		return "/" + topic
	}
	return topic
}

// Resolve returns a name with the namespace and the remappings applied, as for a topic. An action's parts go under that.
func (n *Node) Resolve(name string) (string, error) {
	var resolved *C.char
	if err := check(C.shim_resolve(n.c, n.scratch.text(n.rooted(name)), &resolved)); err != nil {
		return "", fmt.Errorf("cannot resolve %s: %w", name, err)
	}
	defer C.free(unsafe.Pointer(resolved))
	return C.GoString(resolved), nil
}

func (n *Node) adopt(h *Handle) *Handle {
	h.node, n.handles = n, append(n.handles, h)
	if h.take != nil {
		n.sources = append(n.sources, h)
	}
	return h
}

// Close may be called from a callback, and more than once.
func (h *Handle) Close() {
	if h.release == nil {
		return
	}
	if err := h.release(); err != nil {
		h.node.Warn("closing failed: %v", err)
	}
	C.free(h.source.handle)
	h.take, h.release = nil, nil
	same := func(other *Handle) bool { return other == h }
	h.node.handles, h.node.sources = slices.DeleteFunc(h.node.handles, same), slices.DeleteFunc(h.node.sources, same)
}

// Post has Spin call f soon. Any goroutine may call it.
func (n *Node) Post(f func()) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if !n.closed {
		n.posted = append(n.posted, f)
		C.shim_wake(n.c)
	}
}

const (
	// takesPerRound keeps a flooded topic from starving the others.
	takesPerRound = 256
	// restPerSource spaces out the rounds of a node with many topics. Each wait
	// costs time per topic, so it is cheaper to take messages in batches.
	restPerSource = 25 * time.Microsecond
)

// Spin runs callbacks until ctx ends. It calls tick after each batch of them,
// and at least once every period.
func (n *Node) Spin(ctx context.Context, period time.Duration, tick func()) error {
	defer context.AfterFunc(ctx, func() { n.Post(func() {}) })()
	var waited []*Handle
	var sources []C.shim_source
	for ctx.Err() == nil {
		waited, sources = append(waited[:0], n.sources...), sources[:0]
		for _, h := range waited {
			sources = append(sources, h.source)
		}
		if err := check(C.shim_wait(n.c, unsafe.SliceData(sources), C.size_t(len(sources)), C.int64_t(period))); err != nil {
			return fmt.Errorf("waiting for messages failed: %w", err)
		}
		woke := time.Now()
		for i, h := range waited {
			if sources[i].ready {
				n.drain(h)
			}
		}
		n.runPosted()
		n.surveyTopics()
		tick()
		time.Sleep(min(time.Duration(len(sources))*restPerSource, period) - time.Since(woke))
	}
	return nil
}

func (n *Node) drain(h *Handle) {
	for i := 0; i < takesPerRound && h.take != nil; i++ {
		taken, err := h.take()
		if err != nil {
			n.Warn("a message could not be read and is dropped: %v", err)
		}
		if !taken {
			return
		}
	}
}

func (n *Node) runPosted() {
	n.mutex.Lock()
	posted := n.posted
	n.posted = nil
	n.mutex.Unlock()
	for _, f := range posted {
		f()
	}
}

// Info logs to the console and /rosout.
func (n *Node) Info(format string, args ...any) { n.log(C.RCUTILS_LOG_SEVERITY_INFO, format, args) }

// Warn logs a warning.
func (n *Node) Warn(format string, args ...any) { n.log(C.RCUTILS_LOG_SEVERITY_WARN, format, args) }

// Error logs an error.
func (n *Node) Error(format string, args ...any) { n.log(C.RCUTILS_LOG_SEVERITY_ERROR, format, args) }

func (n *Node) log(severity C.int, format string, args []any) {
	n.scratch.reset()
	C.shim_log(n.c, severity, n.scratch.text(strings.ToValidUTF8(fmt.Sprintf(format, args...), "?")))
}
