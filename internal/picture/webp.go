package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"math"

	"golang.org/x/image/webp"

	"github.com/teleops/teleops/internal/fault"
)

// A lossless file may be held twice while its transforms are undone.
const webpBytesPerPixel = 8

func measureWebP(file []byte) (extent, error) {
	if webpChunk(file, "ANIM") != nil {
		return extent{}, fault.Invalid("file", "PHOTO_ANIMATED", "is an animated WebP: send a still photo")
	}
	config, err := webp.DecodeConfig(bytes.NewReader(file))
	return extent{int64(config.Width), int64(config.Height), webpBytesPerPixel}, err
}

func decodeWebP(file []byte) (image.Image, error) {
	img, err := webp.Decode(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	switch lossy := img.(type) {
	case *image.YCbCr:
		expandVideoRange(lossy)
	case *image.NYCbCrA:
		expandVideoRange(&lossy.YCbCr)
	}
	return img, nil
}

// expandVideoRange keeps colours from looking washed out: lossy WebP has black at 16 and
// white at 235, and image.YCbCr at 0 and 255.
func expandVideoRange(img *image.YCbCr) {
	stretch := func(samples []uint8, from, to, gain float64) {
		var table [256]uint8
		for level := range table {
			table[level] = uint8(min(max(math.Round((float64(level)-from)*gain+to), 0), 255))
		}
		for i, level := range samples {
			samples[i] = table[level]
		}
	}
	stretch(img.Y, 16, 0, 255.0/219)
	stretch(img.Cb, 128, 128, 255.0/224)
	stretch(img.Cr, 128, 128, 255.0/224)
}

func exifOfWebP(file []byte) []byte { return webpChunk(file, "EXIF") }

func webpChunk(file []byte, name string) []byte {
	const fileHeader, header = 12, 8
	for rest := file[fileHeader:]; len(rest) >= header; {
		end := header + int64(binary.LittleEndian.Uint32(rest[4:]))
		if end > int64(len(rest)) {
			break
		}
		if hasAt(rest, 0, name) {
			return rest[header:end]
		}
		rest = rest[min(end+end%2, int64(len(rest))):]
	}
	return nil
}
