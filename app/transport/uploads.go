package transport

import (
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/teleops/teleops/internal/fair"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/spool"
)

const (
	// An upload's JSON is kept in memory while its files arrive, so even a small one counts for this much.
	leastSpooled = 4 << 20
	spoolWait    = 10 * time.Second

	// Files are read into memory, a few times over, while their request runs. This bounds their size for each core.
	handledPerCore = 64 << 20
	// A small photo takes as long to decode as a large one, so it counts for this much. That lets in few enough for all to end in time.
	leastHandled = 16 << 20
	handlingWait = 5 * time.Minute

	uploadRetry = 15 * time.Second
)

// Uploads is the room that a server has for requests with files. A tenant can have half of it.
type Uploads struct {
	folder spool.Folder
	// spooled counts the bytes on disk, and handled those of the requests that are running.
	spooled, handled *fair.Queue
}

// NewUploads returns room for so many bytes in the folder.
func NewUploads(folder spool.Folder, bytes int64) *Uploads {
	return &Uploads{
		folder:  folder,
		spooled: fair.NewRoomyQueue(bytes),
		handled: fair.NewRoomyQueue(handledPerCore * int64(runtime.GOMAXPROCS(0))),
	}
}

// upload is the files of one request, and the room that they take. Close must be called.
type upload struct {
	*Uploads
	files    []*spool.File
	bytes    int64
	releases []func()
}

// reserve waits for room on disk. A length that is not known is -1.
func (u *upload) reserve(ctx context.Context, length int64) error {
	if length < 0 {
		length = maxUploadBytes
	}
	return u.take(ctx, u.spooled, max(length, leastSpooled), spoolWait)
}

// awaitTurn waits until the request may run. Its own time limit starts after that.
func (u *upload) awaitTurn(ctx context.Context) error {
	return u.take(ctx, u.handled, max(u.bytes, leastHandled), handlingWait)
}

func (u *upload) take(ctx context.Context, room *fair.Queue, bytes int64, longest time.Duration) error {
	waiting, cancel := context.WithTimeout(ctx, longest)
	defer cancel()
	release, err := room.Take(waiting, fair.Caller(ctx), bytes)
	if errors.Is(err, context.DeadlineExceeded) {
		return fault.TooOften(uploadRetry, fault.Because("UPLOADS_BUSY", "too many uploads are under way"))
	}
	if err != nil {
		return fault.New(fault.Unavailable, "REQUEST_CANCELLED", "the request was cancelled")
	}
	u.releases = append(u.releases, release)
	return nil
}

func (u *upload) close() {
	for _, file := range u.files {
		_ = file.Close() // It was only read from since it was written.
	}
	for _, release := range u.releases {
		release()
	}
}
