// Package format reads MovingAI maps and scenarios, map_server maps and fleet
// files. Errors name the file, the line where there is one, and the remedy.
package format

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"mapf_planner/mapf_planner/internal/base/plaintext"
)

// Limits on the size of files, in bytes.
const (
	MaxYAMLSize  = 2 << 20
	MaxTextSize  = 80 << 20
	MaxImageSize = 2 << 30
)

// open opens a file and refuses one that is known to be past the limit. Its size is -1 for a pipe.
func open(path string, limit int64) (file *os.File, size int64, err error) {
	if file, err = os.Open(path); errors.Is(err, fs.ErrNotExist) {
		return nil, 0, fmt.Errorf("%s: %w: check the path", path, fs.ErrNotExist)
	} else if err != nil {
		return nil, 0, err
	}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.IsDir():
		err = fmt.Errorf("%s is a folder: name a file in it", path)
	case !info.Mode().IsRegular():
		return file, -1, nil
	case info.Size() > limit:
		err = tooLarge(path, limit)
	default:
		return file, info.Size(), nil
	}
	_ = file.Close()
	return nil, 0, err
}

func tooLarge(path string, limit int64) error {
	return fmt.Errorf("%s is larger than the limit of %d MiB for such a file: check that it is the right one", path, limit>>20)
}

// load reads a text file and parses it, naming the file in any error.
func load[T any](path string, limit int64, parse func(text string) (T, error)) (T, error) {
	var parsed T
	file, _, err := open(path, limit)
	if err != nil {
		return parsed, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return parsed, err
	}
	if int64(len(data)) > limit {
		return parsed, tooLarge(path, limit)
	}
	text, err := plaintext.Decode(data)
	if err == nil {
		parsed, err = parse(text)
	}
	if err != nil {
		return parsed, fmt.Errorf("%s: %w", path, err)
	}
	return parsed, nil
}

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
