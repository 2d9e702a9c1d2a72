// Package plaintext reads text however an editor saved it.
package plaintext

import (
	"bytes"
	"errors"
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// editorHabits undoes what editors and other systems do to plain text.
var editorHabits = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\ufeff", "", "\u00a0", " ", "\u200b", "", "\x1a", "")

// Decode turns UTF-8 or UTF-16, with or without a byte-order mark, into text with Unix line ends.
func Decode(data []byte) (string, error) {
	saved := unicode.UTF8
	switch {
	case len(data) < 2:
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}), data[0] != 0 && data[1] == 0:
		saved = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}), data[0] == 0 && data[1] != 0:
		saved = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	data, err := saved.NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file: check that it is the right one, and save it as UTF-8")
	}
	return editorHabits.Replace(string(data)), nil
}
