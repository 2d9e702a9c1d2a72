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
	pixel         func(x, y int) (grey uint8, opaque bool)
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

// luma turns 16-bit channels grey as Nav2 Jazzy does through GraphicsMagick:
// by the weights of ITU-R BT.601, and then rounded down to 8 bits.
func luma(r, g, b int) uint8 { return uint8((299*r + 587*g + 114*b + 500) / 1000 / 0x101) }

// greys returns a reader of pixels.
func greys(decoded image.Image) func(x, y int) (uint8, bool) {
	ofBytes := func(r, g, b, alpha uint8) (uint8, bool) {
		return luma(int(r)*0x101, int(g)*0x101, int(b)*0x101), alpha == 0xff
	}
	switch img := decoded.(type) {
	case *image.Gray:
		return func(x, y int) (uint8, bool) { return img.Pix[y*img.Stride+x], true }
	case *netpbm.GrayM:
		var scaled [256]uint8
		for v := range scaled {
			scaled[v] = uint8(min(v*0xff/max(int(img.Model.M), 1), 0xff))
		}
		return func(x, y int) (uint8, bool) { return scaled[img.Pix[y*img.Stride+x]], true }
	case *image.RGBA:
		return func(x, y int) (uint8, bool) {
			p := img.Pix[y*img.Stride+4*x:]
			return ofBytes(p[0], p[1], p[2], p[3])
		}
	}
	return func(x, y int) (uint8, bool) {
		c := decoded.At(x, y)
		if straight, ok := c.(color.NRGBA); ok {
			return ofBytes(straight.R, straight.G, straight.B, straight.A)
		}
		c64 := color.NRGBA64Model.Convert(c).(color.NRGBA64)
		return luma(int(c64.R), int(c64.G), int(c64.B)), c64.A == 0xffff
	}
}
