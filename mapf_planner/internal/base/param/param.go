// Package param binds names to settings, so that fleet files and ROS
// parameters take the same names and values.
package param

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/agnivade/levenshtein"
)

// Param is a named setting.
type Param struct {
	Name string
	// Target points to a bool, int, uint64, float64, time.Duration, string, []string or []float64.
	Target any
	Help   string
	// Live settings may change while a node runs.
	Live bool
}

// Value returns the setting as a bool, int64, float64, string, []string or []float64.
func (p Param) Value() any {
	switch target := p.Target.(type) {
	case *bool:
		return *target
	case *int:
		return int64(*target)
	case *uint64:
		return int64(*target)
	case *float64:
		return *target
	case *time.Duration:
		return target.Seconds()
	case *string:
		return *target
	case *[]string:
		return *target
	case *[]float64:
		return *target
	}
	panic("parameter " + p.Name + " has an unsupported type")
}

// Set stores a value. Whole numbers serve as decimals, and the reverse.
func (p Param) Set(value any) error {
	number, isNumber := asNumber(value)
	whole := isNumber && number == math.Trunc(number) && math.Abs(number) < 1<<53
	var ok bool
	var want string
	switch target := p.Target.(type) {
	case *bool:
		ok, want = store(target, value), "true or false"
	case *int:
		ok, want = whole && store(target, int(number)), "a whole number"
	case *uint64:
		ok, want = whole && number >= 0 && store(target, uint64(number)), "a whole number from 0"
	case *float64:
		ok, want = isNumber && store(target, number), "a number, with a point for decimals"
	case *time.Duration:
		ok, want = isNumber && math.Abs(number) < 1e9 && store(target, time.Duration(number*1e9)), "a number of seconds"
	case *string:
		ok, want = store(target, value), "text"
	case *[]string:
		ok, want = store(target, value), "a list of names, such as [alpha, beta]"
	case *[]float64:
		ok, want = store(target, asNumbers(value)), "a list of numbers"
	}
	if !ok {
		return fmt.Errorf("%s is %.60q: give %s", p.Name, fmt.Sprint(value), want)
	}
	return nil
}

func store[T any](target *T, value any) bool {
	typed, ok := value.(T)
	if ok {
		*target = typed
	}
	return ok
}

func asNumber(value any) (float64, bool) {
	switch v := value.(type) {
	case int:
		return float64(v), true
	case int64:
		return float64(v), true
	case float64:
		return v, true
	}
	return 0, false
}

func asNumbers(value any) any {
	whole, ok := value.([]int64)
	if !ok {
		return value
	}
	numbers := make([]float64, len(whole))
	for i, v := range whole {
		numbers[i] = float64(v)
	}
	return numbers
}

// Table is the settings of one program or file.
type Table []Param

// Names lists the settings' names in order.
func (t Table) Names() []string {
	names := make([]string, len(t))
	for i, p := range t {
		names[i] = p.Name
	}
	return names
}

// Key returns the form in which names are compared. A robot's name may be a
// namespace, and a file that nests its parts joins them with dots.
func Key(name string) string {
	return strings.ReplaceAll(strings.ReplaceAll(strings.TrimPrefix(name, "/"), "/.", "."), "/", ".")
}

// Find returns the setting with this name, or an error that suggests one.
func (t Table) Find(name string) (Param, error) {
	key := Key(name)
	for _, p := range t {
		if Key(p.Name) == key {
			return p, nil
		}
	}
	nearest, _ := Nearest(name, t.Names())
	return Param{}, fmt.Errorf("there is no parameter %.60q: did you mean %q?", name, nearest)
}

// Nearest returns the known name most like name, and whether name looks like a slip of it.
func Nearest(name string, known []string) (nearest string, slip bool) {
	name = strings.ToLower(name[:min(len(name), 100)])
	least := math.MaxInt
	for _, candidate := range known {
		if d := levenshtein.ComputeDistance(name, strings.ToLower(candidate)); d < least {
			nearest, least = candidate, d
		}
	}
	return nearest, least <= max(2, len(nearest)/5)
}
