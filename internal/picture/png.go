package picture

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
)

const pngSignature = "\x89PNG\r\n\x1a\n"

func measurePNG(file []byte) (extent, error) {
	config, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return extent{}, err
	}
	const bitDepthAt, interlaceAt = 24, 28
	if !hasAt(file, len(pngSignature)+4, "IHDR") {
		return extent{}, errDamaged
	}
	size := extent{int64(config.Width), int64(config.Height), 4}
	if file[bitDepthAt] == 16 {
		size.bytesPerPixel *= 2
	}
	if file[interlaceAt] != 0 {
		size.bytesPerPixel *= 2 // The passes are decoded apart and then merged.
	}
	return size, nil
}

func decodePNG(file []byte) (image.Image, error) { return png.Decode(bytes.NewReader(file)) }

func exifOfPNG(file []byte) []byte {
	const header, checksum = 8, 4
	for rest := file[len(pngSignature):]; len(rest) >= header; {
		end := header + int64(binary.BigEndian.Uint32(rest))
		if end+checksum > int64(len(rest)) {
			break
		}
		if hasAt(rest, 4, "eXIf") {
			return rest[header:end]
		}
		rest = rest[end+checksum:]
	}
	return nil
}
