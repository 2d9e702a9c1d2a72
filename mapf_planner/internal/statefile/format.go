// Package statefile keeps a dispatcher's work on disk, so that it outlives the planner.
package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"

	"mapf_planner/mapf_planner/dispatch"
)

// Version is that of the files that are written. It must rise with any change to the JSON of State.
const Version = 1

const formatName = "mapf_planner state"

// State is what a file holds.
type State struct {
	Map Sketch
	dispatch.Snapshot
}

type envelope struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Checksum is the CRC-32 of State without its white space.
	Checksum uint32          `json:"checksum"`
	State    json.RawMessage `json:"state"`
}

func encode(s State) ([]byte, error) {
	state, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(envelope{formatName, Version, crc32.ChecksumIEEE(state), state})
	return append(text, '\n'), err
}

func decode(text string) (*State, error) {
	var e envelope
	err := json.Unmarshal([]byte(text), &e)
	switch {
	case e.Version > Version:
		return nil, fmt.Errorf("it has version %d, from a newer mapf_planner, and this one reads version %d", e.Version, Version)
	case err != nil:
		return nil, fmt.Errorf("it is damaged, or no state file: %w", err)
	case e.Format != formatName || e.Version < 1:
		return nil, errors.New("it is damaged, or no state file: its format or version is missing")
	}
	var compact bytes.Buffer
	if json.Compact(&compact, e.State) != nil || crc32.ChecksumIEEE(compact.Bytes()) != e.Checksum {
		return nil, errors.New("it is damaged, or was edited: its checksum does not fit")
	}
	s := new(State)
	if err = json.Unmarshal(e.State, s); err == nil && !s.Map.wellFormed() {
		err = errors.New("it has no picture of its map")
	}
	if err := errors.Join(err, s.Check()); err != nil {
		return nil, fmt.Errorf("it is damaged: %w", err)
	}
	return s, nil
}
