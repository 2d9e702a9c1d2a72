package format

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/jpeg" // registers the format
	_ "image/png"  // registers the format
	"io"
	"regexp"

	"github.com/spakin/netpbm"
	_ "golang.org/x/image/bmp" // registers the format

	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/occupancy"
)

// picture is an image in greys.
type picture struct {
	width, height int
	// pixel returns a brightness from 0 to 0xffff.
	pixel func(x, y int) (brightness uint16, opaque bool)
}

func loadImage(path string) (picture, error) {
	file, size, err := plaintext.Open(path, MaxImageSize)
	if err != nil {
		return picture{}, err
	}
	defer file.Close()
	p, err := decodeImage(io.NewSectionReader(file, 0, max(size, 0)))
	if err != nil {
		return p, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}

// wholeNetpbmHeader guards the PGM decoder, which never returns from a header that ends inside a comment.
var wholeNetpbmHeader = regexp.MustCompile(`^(P[14]|P[2356]\s(\s|#[^\r\n]*\r?\n)*\d+)(\s(\s|#[^\r\n]*\r?\n)*\d+){2}\s`)

func decodeImage(file *io.SectionReader) (picture, error) {
	const longestHeader = 1 << 16
	if h := header(file); h[0] == 'P' && !wholeNetpbmHeader.MatchReader(bufio.NewReader(io.NewSectionReader(file, 0, longestHeader))) {
		return picture{}, errors.New("the header is cut short, or not that of a PGM image: save it again")
	}
	// Some editors save text images without a last line end, which the decoder needs.
	contents := func() io.Reader {
		return bufio.NewReaderSize(io.MultiReader(io.NewSectionReader(file, 0, file.Size()), bytes.NewReader(plainEnding(file))), 1<<16)
	}
	config, kind, err := image.DecodeConfig(contents())
	if errors.Is(err, image.ErrFormat) {
		return picture{}, errors.New("this is not a PGM, PNG, BMP or JPEG image: convert it to one")
	} else if err != nil {
		return picture{}, fmt.Errorf("the image's header is damaged, save it again: %w", err)
	}
	if err := occupancy.CheckSize(config.Width, config.Height); err != nil {
		return picture{}, err
	}
	if file.Size() < leastSize(file, kind, int64(config.Width)*int64(config.Height)) {
		return picture{}, fmt.Errorf("the header says %d x %d pixels, more than %d bytes can hold: the file is cut short or damaged, save it again",
			config.Width, config.Height, file.Size())
	}
	decoded, _, err := image.Decode(contents())
	if err != nil {
		return picture{}, fmt.Errorf("the image is cut short or damaged, save it again: %w", err)
	}
	return picture{config.Width, config.Height, greys(decoded)}, nil
}

// header returns the file's first bytes, padded with zeros.
func header(file io.ReaderAt) (first [32]byte) {
	_, _ = file.ReadAt(first[:], 0)
	return first
}

func plainEnding(file io.ReaderAt) []byte {
	if h := header(file); h[0] == 'P' && h[1] >= '1' && h[1] <= '3' {
		return []byte{'\n'}
	}
	return nil
}

// leastSize returns the fewest bytes in which the file's format can store so many pixels.
func leastSize(file io.ReaderAt, kind string, pixels int64) int64 {
	const deflateRatio = 1032 // the most that deflate compresses by
	switch h := header(file); {
	case kind == "png":
		channels := map[byte]int64{2: 3, 4: 2, 6: 4}[h[25]]
		return pixels * int64(h[24]) * max(channels, 1) / 8 / deflateRatio
	case kind == "bmp":
		return pixels * int64(h[28]) / 8
	case kind == "jpeg":
		return pixels / 64 / 8 // a bit for each block
	case h[1] == '4':
		return pixels / 8
	}
	return pixels
}

// greys returns a reader of pixels. A colour's brightness is the mean of its channels.
func greys(decoded image.Image) func(x, y int) (uint16, bool) {
	ofColour := func(c color.Color) (uint16, bool) {
		if straight, ok := c.(color.NRGBA); ok {
			return uint16((int(straight.R) + int(straight.G) + int(straight.B)) * 0x101 / 3), straight.A == 0xff
		}
		c64 := color.NRGBA64Model.Convert(c).(color.NRGBA64)
		return uint16((int(c64.R) + int(c64.G) + int(c64.B)) / 3), c64.A == 0xffff
	}
	switch img := decoded.(type) {
	case *image.Gray:
		return func(x, y int) (uint16, bool) { return uint16(img.Pix[y*img.Stride+x]) * 0x101, true }
	case *netpbm.GrayM:
		var scaled [256]uint16
		for v := range scaled {
			scaled[v] = uint16(min(v*0xffff/max(int(img.Model.M), 1), 0xffff))
		}
		return func(x, y int) (uint16, bool) { return scaled[img.Pix[y*img.Stride+x]], true }
	case *image.RGBA:
		return func(x, y int) (uint16, bool) {
			p := img.Pix[y*img.Stride+4*x:]
			return uint16((int(p[0]) + int(p[1]) + int(p[2])) * 0x101 / 3), p[3] == 0xff
		}
	}
	return func(x, y int) (uint16, bool) { return ofColour(decoded.At(x, y)) }
}
