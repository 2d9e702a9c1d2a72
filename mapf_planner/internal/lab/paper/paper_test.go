package paper

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/internal/lab/testmap"
)

func TestAnInterruptedExperimentGoesOnWhereItStopped(t *testing.T) {
	folder := t.TempDir()
	open := func() *Experiment { return testmap.Must(Open(folder, "", 1, 5*time.Millisecond))(t) }
	total, ran := open().Left(), 0
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	if err := open().Run(ctx, 1, func() {
		if ran++; ran == 10 {
			cancel()
		}
	}); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	log := testmap.Must(os.ReadFile(filepath.Join(folder, logName)))(t)
	testmap.Write(t, folder, logName, string(log[:len(log)-9]))
	e := open()
	if e.Left() != total-9 {
		t.Fatalf("%d of %d runs are left after nine whole ones", e.Left(), total)
	}
	testmap.Must(0, errors.Join(e.Run(context.Background(), 2, func() {}), e.Report()))(t)
	for name, want := range map[string]string{"tables.md": "barriers alone", "figure5.svg": "CBSH-RM"} {
		if text := testmap.Must(os.ReadFile(filepath.Join(folder, name)))(t); open().Left() > 0 || !strings.Contains(string(text), want) {
			t.Errorf("%s is %s", name, text)
		}
	}
}
