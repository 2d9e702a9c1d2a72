// Package format reads MovingAI maps and scenarios, map_server maps and fleet
// files. Errors name the file, the line where there is one, and the remedy.
package format

import (
	"fmt"
	"strings"
)

// Limits on the size of files, in bytes.
const (
	MaxYAMLSize  = 2 << 20
	MaxTextSize  = 80 << 20
	MaxImageSize = 2 << 30
)

// eachLine calls visit with every line that is not blank, trimmed, and puts the line's number on an error.
func eachLine(text string, visit func(line string) error) error {
	for number := 1; text != ""; number++ {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if line = strings.TrimSpace(line); line == "" {
			continue
		}
		if err := visit(line); err != nil {
			return fmt.Errorf("line %d: %w", number, err)
		}
	}
	return nil
}
