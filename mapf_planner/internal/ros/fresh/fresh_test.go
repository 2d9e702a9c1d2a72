package fresh

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

const (
	ms    = time.Millisecond
	s     = time.Second
	today = 56 * 365 * 24 * time.Hour
	// silent in place of a stamp sends nothing.
	silent time.Duration = -1
)

type timeline func(t time.Duration) time.Duration

func off(by time.Duration) timeline {
	return func(t time.Duration) time.Duration { return today + t + by }
}

func always(value time.Duration) timeline { return func(time.Duration) time.Duration { return value } }

// then changes to next after 20 s.
func (first timeline) then(next timeline) timeline {
	return func(t time.Duration) time.Duration {
		if t < 20*s {
			return first(t)
		}
		return next(t)
	}
}

func (stamps timeline) every(period time.Duration) timeline {
	return func(t time.Duration) time.Duration {
		if t%period != 0 {
			return silent
		}
		return stamps(t)
	}
}

func TestStreams(t *testing.T) {
	odometry, localiser := Limits{Delay: 500 * ms, Silence: 500 * ms}, Limits{Delay: 5 * s, Silence: 5 * s, Sparse: true}
	right := off(0)
	backlog := func(t time.Duration) time.Duration { return today + 20*s + (t-20*s)/10 }
	spikes := func(t time.Duration) time.Duration { return today + t - (t%s/(900*ms))*600*ms }
	for name, c := range map[string]struct {
		clock, stamps timeline
		limits        Limits
		// The stream is distrusted from about from, for about span or to the end, and the last complaint has says in it.
		from, span time.Duration
		says       string
	}{
		"on time":                 {right, right, odometry, 0, 0, ""},
		"no stamps":               {right, always(0), odometry, 0, 0, ""},
		"skew behind":             {right, off(-300 * ms).every(400 * ms), odometry, 0, 0, ""},
		"skew ahead":              {right, off(3 * s), odometry, 0, 0, ""},
		"some are late":           {right, spikes, odometry, 0, 0, ""},
		"an hour behind":          {right, off(-time.Hour), odometry, 0, 50 * ms, "3600 s off"},
		"an hour ahead":           {right, off(time.Hour), odometry, 0, 50 * ms, "3600 s off"},
		"an hour off, drifting":   {right, func(t time.Duration) time.Duration { return today - time.Hour + t - t/3000 }, Limits{Delay: 5 * ms, Silence: s}, 0, 50 * ms, "off"},
		"slow simulated stamps":   {right, func(t time.Duration) time.Duration { return s + t/3 }, odometry, 0, 50 * ms, "off"},
		"a paused simulation":     {right.then(always(today + 20*s)), right.then(always(today + 20*s)), odometry, 0, 0, ""},
		"a simulation reset":      {right.then(off(-15 * s)), right.then(off(-15 * s)), odometry, 0, 0, ""},
		"our clock is set":        {right.then(off(time.Hour)), right, odometry, 0, 0, ""},
		"its clock is set back":   {right, right.then(off(-time.Hour)), odometry, 20500 * ms, 550 * ms, "old"},
		"dead":                    {right, right.then(always(silent)), odometry, 20500 * ms, -1, "is 40.0 s old"},
		"repeated":                {right, right.then(always(today + 20*s)), odometry, 20500 * ms, -1, "is 40.0 s old"},
		"repeated, an hour off":   {right, always(today - time.Hour), odometry, 0, -1, "old"},
		"a loop of old messages":  {right, right.then(func(t time.Duration) time.Duration { return today + 19*s + t%(500*ms) }), odometry, 20500 * ms, -1, "old"},
		"late":                    {right, off(-s), odometry, 0, -1, "comes 1.0 s late"},
		"late from some time":     {right, right.then(off(-10 * s)), odometry, 20500 * ms, -1, "comes 10.0 s late"},
		"late and an hour off":    {off(time.Hour), right.then(off(-2 * s)), odometry, 0, 39500 * ms, "comes 2.0 s late"},
		"a growing backlog":       {right, right.then(backlog), odometry, 21100 * ms, -1, "comes 36.0 s late"},
		"late at first":           {right, off(-s).then(right), odometry, 0, 20 * s, "late"},
		"a localiser dated ahead": {right, off(s), localiser, 0, 0, ""},
		"a rare localiser":        {right, off(-2 * s).every(8 * s), localiser, 0, 0, ""},
		"a dead localiser":        {right, off(s).then(always(silent)), localiser, 25 * s, -1, "is 40.0 s old"},
	} {
		t.Run(name, func(t *testing.T) {
			var clock Clock
			var stream Stream
			var from, span time.Duration
			var said error
			for now := time.Duration(0); now < 60*s; now += 50 * ms {
				if clock.Set(c.clock(now)); c.stamps(now) != silent {
					stream.Take(c.stamps(now), clock)
				}
				if _, err := stream.Judge(clock, c.limits); err != nil {
					if span, said = span+50*ms, err; span == 50*ms {
						from = now
					}
				}
			}
			if c.span < 0 {
				c.span = 60*s - c.from
			}
			if (from-c.from).Abs() > 100*ms || (span-c.span).Abs() > min(100*ms, c.span/2) || !strings.Contains(fmt.Sprint(said), c.says) {
				t.Errorf("it is distrusted from %v for %v: %v", from, span, said)
			}
		})
	}
}

func TestASleepingNodeBlamesNoSender(t *testing.T) {
	var clock Clock
	var stream Stream
	clock.Set(today)
	stream.Take(today, clock)
	clock.Set(today + 3*s)
	if _, err := stream.Judge(clock, Limits{Delay: s, Silence: s}); err != nil {
		t.Error(err)
	}
}

func TestOlderStampsDoNotTakeOverBetweenRareCorrections(t *testing.T) {
	var clock Clock
	var stream Stream
	for now := today; now < today+20*s; now += 50 * ms {
		if clock.Set(now); (now-today)%(4*s) == 0 {
			stream.Take(now, clock)
		}
		if stream.Take(now-10*s, clock) {
			t.Fatalf("an older stamp is taken after %v", now-today)
		}
		if _, err := stream.Judge(clock, Limits{Delay: 5 * s, Silence: 5 * s, Sparse: true}); err != nil {
			t.Fatal(err)
		}
	}
}
