// Package picture reads uploaded photos: what they are, where and when they say they were
// taken, upright copies to show, and a fingerprint to recognise them by.
package picture

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/jpeg"

	"github.com/teleops/teleops/internal/fair"

	"github.com/teleops/teleops/internal/fault"
)

// MaxBytes is the size of the largest file that Read accepts.
const MaxBytes = 25 << 20

const (
	displaySide   = 2048
	thumbnailSide = 320
	copyQuality   = 82
)

// Picture is what Read learns from a file.
type Picture struct {
	Format Format
	// Width and Height are the original's, once it is upright.
	Width, Height int
	// Location is the position in the file's EXIF, or nil.
	Location *Location
	// TakenAt is the time in the file's EXIF, or nil: "2021-04-11T15:47:53-05:00", without
	// the offset if the file has none.
	TakenAt *string
	// Display and Thumbnail are upright JPEGs without metadata, at most 2048 and 320 pixels
	// on the long side.
	Display, Thumbnail []byte
	Fingerprint        Fingerprint
}

// Read decodes a JPEG, HEIC, PNG or WebP file. It waits for a worker, and while other photos fill
// the memory set aside for decoding. What is wrong with the file comes back as a *fault.Error.
func Read(ctx context.Context, file []byte) (*Picture, error) {
	if len(file) > MaxBytes {
		return nil, fault.OverLimit("photoBytes", MaxBytes, "PHOTO_TOO_LARGE", "the photo is larger than {megabytes} MB", MaxBytes>>20)
	}
	format, err := detect(file)
	if err != nil {
		return nil, err
	}
	size, err := codecs[format].measure(file)
	if err != nil {
		return nil, unreadable(format, err)
	}
	if err := size.checkLimits(); err != nil {
		return nil, err
	}
	endTurn, err := workerTurns.Take(ctx, fair.Caller(ctx), 1)
	if err != nil {
		return nil, err
	}
	defer endTurn()
	memory := size.memory() + int64(len(file))
	if err := decoding.Acquire(ctx, memory); err != nil {
		return nil, err
	}
	defer decoding.Release(memory)
	return developInWorker(ctx, file, memory)
}

func develop(format Format, file []byte) (*Picture, error) {
	original, err := decode(format, file)
	if err != nil {
		return nil, unreadable(format, err)
	}
	exif := parseTIFF(codecs[format].exif(file))
	turn := orientationOf(exif)
	if format == HEIC {
		// The decoder has applied the container's rotation, which the EXIF only repeats.
		turn = orientation{}
	}
	display := turn.apply(shrink(original, displaySide))
	size := turn.size(original.Bounds().Size())
	picture := &Picture{
		Format:      format,
		Width:       size.X,
		Height:      size.Y,
		Location:    locationOf(exif),
		TakenAt:     takenAtOf(exif),
		Fingerprint: fingerprintOf(display),
	}
	if picture.Display, err = encode(display); err != nil {
		return nil, err
	}
	if picture.Thumbnail, err = encode(shrink(display, thumbnailSide)); err != nil {
		return nil, err
	}
	return picture, nil
}

func encode(img image.Image) ([]byte, error) {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: copyQuality}); err != nil {
		return nil, fmt.Errorf("encode a copy of the photo: %w", err)
	}
	return file.Bytes(), nil
}
