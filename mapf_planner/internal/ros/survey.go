//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"fmt"
	"math"
	"path"
	"slices"
	"strings"
	"time"
	"unsafe"
)

// end is this node's end of a topic. DDS says nothing when the other end does not fit it, so the graph is searched.
type end struct {
	topic, kind string
	qos         []QoS
	// listen adds a quality of service to a subscription. It is nil for a publisher.
	listen     func(QoS) error
	mismatches []mismatch
}

type mismatch struct {
	text     string
	since    time.Time
	reported bool
}

// survey is the place in a round through the node's topics.
type survey struct {
	next int
	last time.Time
}

const (
	// Each look-up scans the whole graph, so only surveyBatch are made in each surveyPeriod.
	surveyPeriod = 100 * time.Millisecond
	surveyBatch  = 20
	// A mismatch is reported after mismatchGrace, in which the node may adapt and discovery learns the peer's name.
	mismatchGrace = time.Second
)

func (n *Node) surveyTopics() {
	if time.Since(n.survey.last) < surveyPeriod {
		return
	}
	n.survey.last = time.Now()
	for left, looked := len(n.handles), 0; left > 0 && looked < surveyBatch; left-- {
		n.survey.next = (n.survey.next + 1) % len(n.handles)
		if e := n.handles[n.survey.next].end; e != nil {
			n.inspect(e)
			looked++
		}
	}
}

func (n *Node) eachPeer(e *end, visit func(*C.rmw_topic_endpoint_info_t)) {
	var peers C.rcl_topic_endpoint_info_array_t
	n.scratch.reset()
	if check(C.shim_peers(n.c, n.scratch.text(e.topic), e.listen != nil, &peers)) != nil {
		return
	}
	defer C.shim_free_peers(&peers)
	all := unsafe.Slice(peers.info_array, peers.size)
	for i := range all {
		visit(&all[i])
	}
}

func (n *Node) inspect(e *end) {
	var found []mismatch
	n.eachPeer(e, func(peer *C.rmw_topic_endpoint_info_t) {
		text := n.connect(e, peer)
		same := func(m mismatch) bool { return m.text == text }
		if text == "" || slices.ContainsFunc(found, same) {
			return
		}
		m := mismatch{text: text, since: time.Now()}
		if i := slices.IndexFunc(e.mismatches, same); i >= 0 {
			m = e.mismatches[i]
		}
		if !m.reported && time.Since(m.since) >= mismatchGrace {
			m.reported = true
			n.Warn("%s does not connect: %s", e.topic, text)
		}
		found = append(found, m)
	})
	e.mismatches = found
}

// connect adapts a subscription to a peer if that is needed and possible. It returns what keeps the two apart, or "".
func (n *Node) connect(e *end, peer *C.rmw_topic_endpoint_info_t) string {
	name, role := path.Join(C.GoString(peer.node_namespace), C.GoString(peer.node_name)), "takes"
	if strings.HasSuffix(name, "_NODE_NAME_UNKNOWN_") {
		name = "a node"
	}
	if e.listen != nil {
		role = "sends"
	}
	if kind := C.GoString(peer.topic_type); kind != e.kind {
		return fmt.Sprintf("%.100s %s %.100s, but this node has %s: change the type at one end, or remap the topic", name, role, kind, e.kind)
	}
	theirs := QoS{
		BestEffort: peer.qos_profile.reliability == C.RMW_QOS_POLICY_RELIABILITY_BEST_EFFORT,
		Latched:    peer.qos_profile.durability == C.RMW_QOS_POLICY_DURABILITY_TRANSIENT_LOCAL,
	}
	if e.listen == nil {
		if demand := unmetDemand(e.qos[0], theirs, &peer.qos_profile); demand != "" {
			return fmt.Sprintf("the QoS of %.100s asks for %s, which this node does not offer: change that QoS", name, demand)
		}
		return ""
	}
	if slices.ContainsFunc(e.qos, func(ours QoS) bool {
		return (ours.BestEffort || !theirs.BestEffort) && (theirs.Latched || !ours.Latched)
	}) {
		return ""
	}
	theirs.Depth, theirs.Latched = e.qos[0].Depth, theirs.Latched && e.qos[0].Latched
	if theirs.BestEffort {
		n.Warn("%.100s sends %s at best effort, so messages can be lost: make its QoS reliable", name, e.topic)
	}
	if err := e.listen(theirs); err != nil {
		return fmt.Sprintf("the QoS of %.100s offers too little: %v", name, err)
	}
	return ""
}

// unmetDemand follows "QoS compatibilities" in the ROS 2 manual. Our publishers promise no deadline or liveliness.
func unmetDemand(ours, theirs QoS, profile *C.rmw_qos_profile_t) string {
	finite := func(t C.rmw_time_t) bool { return (t.sec > 0 || t.nsec > 0) && t.sec < math.MaxInt32 }
	switch {
	case ours.BestEffort && !theirs.BestEffort:
		return "reliability"
	case theirs.Latched && !ours.Latched:
		return "transient local durability"
	case finite(profile.deadline):
		return "a deadline"
	case finite(profile.liveliness_lease_duration) || profile.liveliness == C.RMW_QOS_POLICY_LIVELINESS_MANUAL_BY_TOPIC:
		return "liveliness"
	}
	return ""
}

// Mismatches calls visit for each peer that has another type than this node, or an incompatible quality of service.
func (n *Node) Mismatches(visit func(topic, text string)) {
	for _, h := range n.handles {
		if h.end == nil {
			continue
		}
		for _, m := range h.end.mismatches {
			if m.reported {
				visit(h.end.topic, m.text)
			}
		}
	}
}
