package picture

import (
	"golang.org/x/sync/semaphore"

	"github.com/teleops/teleops/internal/fault"
)

// MaxPixels admits the 108-megapixel mode of phones. Encodings that take more memory to
// decode have a lower limit, never under 50 megapixels for what a phone writes.
const MaxPixels = 110_000_000

const (
	// maxSide is JPEG's own limit. It keeps the buffers and sums of a row small.
	maxSide = 65535
	// memoryBudget is shared by all the photos being read at one time.
	memoryBudget = 1 << 30
	// memoryForCopies covers the display copy, its turned twin and their encodings.
	memoryForCopies = 24 << 20
)

var decoding = semaphore.NewWeighted(memoryBudget)

// extent is what a header says that decoding will take.
type extent struct {
	width, height int64
	bytesPerPixel int64
}

func (e extent) memory() int64 { return e.width*e.height*e.bytesPerPixel + memoryForCopies }

func (e extent) checkLimits() error {
	most := min(MaxPixels, (memoryBudget-memoryForCopies-MaxBytes)/e.bytesPerPixel/1e6*1e6)
	if max(e.width, e.height) > maxSide || e.width*e.height > most {
		return fault.OverLimit("photoPixels", int(most),
			"PHOTO_TOO_MANY_PIXELS", "the photo is {width} by {height} pixels: the limit for this kind of file is {megapixels} megapixels, and {side} pixels on a side",
			e.width, e.height, most/1e6, maxSide)
	}
	return nil
}
