package plaintext

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
)

// ExpandHome resolves a leading ~/, which shells leave alone after := and in files.
func ExpandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// Open opens a file and refuses one that is known to be past the limit. Its size is -1 for a pipe.
func Open(path string, limit int64) (file *os.File, size int64, err error) {
	if file, err = os.Open(ExpandHome(path)); errors.Is(err, fs.ErrNotExist) {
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

// Load reads a text file and parses it, naming the file in any error.
func Load[T any](path string, limit int64, parse func(text string) (T, error)) (T, error) {
	var parsed T
	file, _, err := Open(path, limit)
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
	text, err := Decode(data)
	if err == nil {
		parsed, err = parse(text)
	}
	if err != nil {
		return parsed, fmt.Errorf("%s: %w", path, err)
	}
	return parsed, nil
}
