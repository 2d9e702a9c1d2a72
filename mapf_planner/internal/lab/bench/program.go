package bench

import (
	"cmp"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mapf_planner/mapf_planner/solver"
)

// Program is a solver's command line and how to read its answer.
type Program struct {
	Name   string
	binary string
	// args may hold MAP, SCEN, AGENTS, SECONDS and LOG, a file that is read as more output.
	args string
	// Each pattern's group is a number. cost matches only if there is a plan,
	// and proof only if that is optimal.
	cost, proof, expanded *regexp.Regexp
}

// Ours returns `mapf solve` with the given options, and more flags that override them.
func Ours(binary string, o solver.Options, flags string) Program {
	return Program{
		Name: cmp.Or(flags, o.Solver), binary: binary,
		args: fmt.Sprintf("solve --map MAP --scen SCEN --agents AGENTS --time-limit SECONDS --solver %s --threads %d --seed %d --without=%s %s",
			o.Solver, o.Threads, o.Seed, strings.Join(o.Without, ","), flags),
		cost: regexp.MustCompile(`sum of costs +(\d+)`), proof: regexp.MustCompile(`status +optimal`), expanded: regexp.MustCompile(`expanded +(\d+)`),
	}
}

func conflictBasedPeer(extra string) Program {
	optimal := regexp.MustCompile(`: Optimal,(\d+)`)
	return Program{
		args: "-m MAP -a SCEN -k AGENTS -t SECONDS " + extra,
		cost: optimal, proof: optimal, expanded: regexp.MustCompile(`: Optimal,\d+,[^,]+,(\d+)`),
	}
}

func lacamPeer(extra string) Program {
	return Program{args: "-m MAP -i SCEN -N AGENTS -t SECONDS -o LOG " + extra, cost: regexp.MustCompile(`(?m)^soc=([1-9]\d*)`)}
}

const asIn2019 = "--heuristics CG --bypass 0 --corridorReasoning None --targetReasoning 0 --rectangleReasoning "

var peers = map[string]Program{
	"cbsh":      conflictBasedPeer(asIn2019 + "None"),
	"cbsh-rm":   conflictBasedPeer(asIn2019 + "RM"),
	"cbsh2-rtc": conflictBasedPeer(""),
	"chbp":      conflictBasedPeer("--cluster_heuristics=CHBP"),
	"lacam3":    lacamPeer("-l"),
	"lacam-lg":  lacamPeer("--lg --lns --strict_goal"),
	"lns2": {
		args: "-m MAP -a SCEN -k AGENTS -t SECONDS --maxIterations 100000000",
		cost: regexp.MustCompile(`(?m)^LNS\(.*iterations = \d+, solution cost = ([1-9]\d*)`),
	},
}

// PeerKinds lists the research solvers that Peer knows.
func PeerKinds() string {
	var kinds []string
	for kind := range peers {
		kinds = append(kinds, kind)
	}
	slices.Sort(kinds)
	return strings.Join(kinds, ", ")
}

// Peer returns the program that "KIND=BINARY" names.
func Peer(spec string) (Program, error) {
	kind, binary, _ := strings.Cut(spec, "=")
	p, known := peers[kind]
	if !known || binary == "" {
		return p, fmt.Errorf("--peer is %q: give KIND=BINARY, where KIND is one of %s", spec, PeerKinds())
	}
	binary, err := exec.LookPath(binary)
	if err != nil {
		return p, fmt.Errorf("--peer %s: %w", kind, err)
	}
	p.Name = "peer " + kind
	p.binary, err = filepath.Abs(binary)
	return p, err
}

func lastNumber(pattern *regexp.Regexp, output []byte) (number int, found bool) {
	if pattern == nil {
		return 0, false
	}
	matches := pattern.FindAllSubmatch(output, -1)
	if matches == nil {
		return 0, false
	}
	number, err := strconv.Atoi(string(matches[len(matches)-1][1]))
	return number, err == nil
}
