package picture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"iter"

	"github.com/teleops/teleops/internal/fault"
)

const (
	markerBaseline    = 0xc0
	markerExtended    = 0xc1
	markerProgressive = 0xc2
	markerRestart0    = 0xd0
	markerImageStart  = 0xd8
	markerImageEnd    = 0xd9
	markerScan        = 0xda
	markerJFIF        = 0xe0
	markerEXIF        = 0xe1

	exifPrefix = "Exif\x00\x00"

	// Each scan is a pass over all the pixels, however few bytes it has. Encoders write about ten.
	maxScans = 64
)

// segment is file[start:end]: a marker, a length and the body.
type segment struct {
	marker     byte
	start, end int
	body       []byte
}

func (s segment) isEXIF() bool { return s.marker == markerEXIF && hasAt(s.body, 0, exifPrefix) }

// segments stops at the end of the first image: phones append depth maps and videos.
func segments(file []byte) iter.Seq[segment] {
	return func(yield func(segment) bool) {
		for at := 0; ; {
			skipped := bytes.IndexByte(file[at:], 0xff)
			if at += skipped; skipped < 0 || at+4 > len(file) || file[at+1] == markerImageEnd {
				return
			}
			marker := file[at+1]
			if marker == 0 || marker == 0xff || markerRestart0 <= marker && marker <= markerImageStart {
				at++ // Scan data, padding, or a marker that has no length.
				continue
			}
			end := at + 2 + int(binary.BigEndian.Uint16(file[at+2:]))
			if end < at+4 || end > len(file) || !yield(segment{marker, at, end, file[at+4 : end]}) {
				return
			}
			at = end
		}
	}
}

func measureJPEG(file []byte) (extent, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return extent{}, explainJPEG(err)
	}
	size := extent{width: int64(config.Width), height: int64(config.Height)}
	scans := 0
	for s := range segments(file) {
		switch s.marker {
		case markerScan:
			scans++
		case markerBaseline, markerExtended, markerProgressive:
			size.bytesPerPixel = max(size.bytesPerPixel, bytesPerPixelOfFrame(s))
		}
	}
	if scans == 0 || scans > maxScans || size.bytesPerPixel == 0 {
		return extent{}, errDamaged
	}
	return size, nil
}

func bytesPerPixelOfFrame(frame segment) int64 {
	const firstSampling, componentSize = 7, 3
	var components, samples, pixels int64 = 0, 0, 1
	for at := firstSampling; at < len(frame.body); at += componentSize {
		blocks := int64(frame.body[at]>>4) * int64(frame.body[at]&0xf)
		components, samples, pixels = components+1, samples+blocks, max(pixels, blocks)
	}
	memory := samples
	if frame.marker == markerProgressive {
		memory += 4 * samples // Every coefficient is held until the last scan.
	}
	if samples == components*pixels && components > 1 || components == 4 {
		memory += 4 * pixels // RGB and CMYK are copied once more.
	}
	return (memory + pixels - 1) / pixels
}

func decodeJPEG(file []byte) (image.Image, error) {
	img, err := jpeg.Decode(bytes.NewReader(file))
	return img, explainJPEG(err)
}

func explainJPEG(err error) error {
	if _, ok := errors.AsType[jpeg.UnsupportedError](err); ok {
		return fault.Invalid("file", "JPEG_UNSUPPORTED", "is damaged, or a rare kind of JPEG (arithmetic, lossless or 12-bit): save it as an ordinary JPEG")
	}
	return err
}

func exifOfJPEG(file []byte) []byte {
	for s := range segments(file) {
		if s.isEXIF() {
			return s.body[len(exifPrefix):]
		}
	}
	return nil
}
