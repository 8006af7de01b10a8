package picture

import (
	"context"
	"fmt"
	"runtime/debug"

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

// withinBudget runs work once its memory is free. Decoders cannot be interrupted, so when ctx
// ends the caller is let go, but the memory counts as taken until the work is over.
func withinBudget(ctx context.Context, budget *semaphore.Weighted, memory int64, work func() (*Picture, error)) (*Picture, error) {
	if err := budget.Acquire(ctx, memory); err != nil {
		return nil, err
	}
	var (
		picture *Picture
		err     error
		done    = make(chan struct{})
	)
	go func() {
		defer close(done)
		defer budget.Release(memory)
		defer func() {
			// No handler's recovery reaches this goroutine.
			if cause := recover(); cause != nil {
				err = fmt.Errorf("reading a photo panicked: %v\n%s", cause, debug.Stack())
			}
		}()
		picture, err = work()
	}()
	select {
	case <-done:
		return picture, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
