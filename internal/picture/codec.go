package picture

import (
	"errors"
	"fmt"
	"image"

	"github.com/teleops/teleops/internal/fault"
)

// codec is what differs between formats.
type codec struct {
	// measure reads headers only.
	measure func(file []byte) (extent, error)
	decode  func(file []byte) (image.Image, error)
	// exif returns the TIFF structure that holds the metadata, or nil.
	exif func(file []byte) []byte
}

var codecs = map[Format]codec{
	JPEG: {measureJPEG, decodeJPEG, exifOfJPEG},
	HEIC: {measureHEIC, decodeHEIC, exifOfHEIC},
	PNG:  {measurePNG, decodePNG, exifOfPNG},
	WebP: {measureWebP, decodeWebP, exifOfWebP},
}

var errDamaged = errors.New("the file's structure is broken")

// decode blames the file when a decoder panics on it.
func decode(format Format, file []byte) (img image.Image, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			img, err = nil, fmt.Errorf("the decoder panicked: %v", cause)
		}
	}()
	if img, err = codecs[format].decode(file); err == nil && img.Bounds().Empty() {
		return nil, errDamaged
	}
	return img, err
}

// unreadable puts a decoder's error into the user's words.
func unreadable(format Format, err error) error {
	if _, worded := errors.AsType[*fault.Error](err); worded || errors.Is(err, errSystemHEIC) {
		return err
	}
	return fault.Invalid("file", "PHOTO_DAMAGED", "is a damaged or incomplete {format} file: send it again, or take the photo again", format)
}
