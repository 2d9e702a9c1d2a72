package statefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/base/plaintext"
)

const (
	// maxSize is above that of the largest fleet with the longest tasks.
	maxSize = 1 << 30
	// saveWait is for how long a slow disk may hold up the caller.
	saveWait    = 500 * time.Millisecond
	retryPeriod = 2 * time.Second
)

// Keeper owns one state file. Its methods belong to one goroutine, and it writes on another.
type Keeper struct {
	path string
	// Found is what the file held at the start, if that was usable.
	Found *State
	// Notice tells of a file that was set aside.
	Notice string
	// barred is why the file must not be written at all.
	barred error

	state   State
	changed bool
	// written is closed when the last write has ended, with failure.
	written chan struct{}
	began   time.Time
	mutex   sync.Mutex
	failure error
}

// Open reads a file if there is one, and sets it aside if it cannot be used. Nothing is written before SetMap.
func Open(path string) *Keeper {
	k := &Keeper{path: path, written: make(chan struct{})}
	close(k.written)
	if target, err := filepath.EvalSymlinks(path); err == nil {
		k.path = target
	}
	switch info, err := os.Stat(k.path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		k.barred = fmt.Errorf("%w: mend state_file, and start again", err)
	case !info.Mode().IsRegular():
		k.barred = fmt.Errorf("%s is a folder or a device: set state_file to a plain file, and start again", path)
	default:
		if k.Found, err = plaintext.Load(k.path, maxSize, decode); err != nil {
			k.setAside(err)
		}
	}
	return k
}

// SetAside gives the file that was found a name that nothing overwrites.
func (k *Keeper) SetAside(why error) { k.setAside(fmt.Errorf("%s: %w", k.path, why)) }

func (k *Keeper) setAside(why error) {
	k.Found = nil
	stem := k.path + ".set-aside-" + time.Now().Format("20060102-150405")
	name := stem
	for n := 2; exists(name); n++ {
		name = fmt.Sprint(stem, "-", n)
	}
	if err := os.Rename(k.path, name); err != nil {
		k.barred = fmt.Errorf("%w. It cannot be set aside (%w): move it away, and start again", why, err)
		return
	}
	k.Notice = fmt.Sprintf("the state file %v. It is set aside as %s, and the fleet starts without its goals: send them again, or put it back for the map and version that it is for", why, name)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// SetMap notes the map that the work is on.
func (k *Keeper) SetMap(s Sketch) {
	k.changed = k.changed || !s.equal(k.state.Map)
	k.state.Map = s
}

// Save writes what has changed, and returns when that is on disk, has failed, or takes too long. snapshot
// is nil if it is as before. Call it often, as that is also how a failed write is tried again.
func (k *Keeper) Save(snapshot *dispatch.Snapshot) {
	if snapshot != nil {
		k.state.Snapshot, k.changed = *snapshot, true
	}
	if k.barred != nil || k.state.Map.Rows == nil || !k.await(0) || !k.changed && (k.Problem() == nil || time.Since(k.began) < retryPeriod) {
		return
	}
	state, written := k.state, make(chan struct{})
	k.changed, k.written, k.began = false, written, time.Now()
	go func() {
		defer close(written)
		err := replace(k.path, state)
		k.mutex.Lock()
		defer k.mutex.Unlock()
		k.failure = err
	}()
	k.await(saveWait)
}

// Close gives a slow write, and what has changed since, some more time.
func (k *Keeper) Close() {
	for range 2 {
		k.await(4 * saveWait)
		k.Save(nil)
	}
}

func (k *Keeper) await(limit time.Duration) (written bool) {
	select {
	case <-k.written:
		return true
	default:
	}
	select {
	case <-k.written:
		return true
	case <-time.After(limit):
		return false
	}
}

// Problem returns why the file is not up to date, or nil.
func (k *Keeper) Problem() error {
	k.mutex.Lock()
	failure := k.failure
	k.mutex.Unlock()
	switch {
	case k.barred != nil:
		return k.barred
	case failure != nil:
		return fmt.Errorf("%w: make room on that disk, or let the planner write there", failure)
	case !k.await(0):
		return fmt.Errorf("writing %s takes over %v: put it on a quicker disk", k.path, saveWait)
	}
	return nil
}

// replace leaves the old file or the new one whenever the process or the power ends.
func replace(path string, state State) error {
	text, err := encode(state)
	folder := filepath.Dir(path)
	if err := errors.Join(err, os.MkdirAll(folder, 0o755)); err != nil {
		return err
	}
	draft := filepath.Join(folder, "."+filepath.Base(path)+".new")
	_ = os.Remove(draft)
	file, err := os.OpenFile(draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	if _, err = file.Write(text); err == nil {
		err = file.Sync()
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(draft, path)
	}
	if err != nil {
		_ = os.Remove(draft)
		return err
	}
	// Not every file system can sync a folder, and without that a power cut only brings back the state before.
	if file, err := os.Open(folder); err == nil {
		_, _ = file.Sync(), file.Close()
	}
	return nil
}
