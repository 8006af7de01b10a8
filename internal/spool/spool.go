// Package spool keeps a request's files on disk while they arrive and are handled, so that they take no memory.
//
// A file is encrypted under a key that only the request knows, and loses its name as soon as it is open.
// So a crash leaves nothing readable, and at most an empty file, which the next start deletes.
package spool

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"github.com/teleops/teleops/internal/cpu"

	"github.com/teleops/teleops/internal/disk"
	"github.com/teleops/teleops/internal/secrets"
)

const (
	namePattern = "teleops-upload-*"
	// chunkBytes is how much is sealed as one piece, and so what a file takes of memory.
	chunkBytes = 64 << 10
)

// ErrDisk marks a failure of the disk, as opposed to one of the source.
var ErrDisk = errors.New("the disk cannot take an upload")

// Folder is where files are spooled. Several servers may use the same one.
type Folder string

// Open returns the folder "uploads" in a data folder or, where that cannot be made, the system's temporary folder. It deletes what a crash has left.
func Open(dataDir string) Folder {
	folder := filepath.Join(dataDir, "uploads")
	if dataDir == "" || os.MkdirAll(folder, 0o700) != nil {
		folder = os.TempDir()
	}
	left, _ := fs.Glob(os.DirFS(folder), namePattern) // The pattern is well formed.
	for _, name := range left {
		_ = os.Remove(filepath.Join(folder, name)) // Another server may have been quicker.
	}
	return Folder(folder)
}

// File is one spooled file. Close frees its space.
type File struct {
	sealed *os.File
	key    *secrets.Keyring
	size   int64
	// overhead is what sealing adds to each chunk.
	overhead int64
}

// Write spools all that the source gives.
func (f Folder) Write(ctx context.Context, source io.Reader) (*File, error) {
	file, err := f.create()
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDisk, err)
	}
	if err := f.fill(ctx, file, source); err != nil {
		_ = file.Close() // It has no name, so nothing is left of it either way.
		return nil, err
	}
	return file, nil
}

func (f Folder) create() (*File, error) {
	key, err := secrets.New(secrets.NewKey())
	if err != nil {
		return nil, err
	}
	sealed, err := os.CreateTemp(string(f), namePattern)
	if err != nil {
		return nil, err
	}
	err = os.Remove(sealed.Name())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, errors.Join(err, sealed.Close())
	}
	return &File{sealed: sealed, key: key, overhead: int64(len(key.Seal(nil, "")))}, nil
}

func (f Folder) fill(ctx context.Context, file *File, source io.Reader) error {
	chunk := make([]byte, chunkBytes)
	for {
		length, readErr := readChunk(source, chunk)
		isLast := readErr == io.EOF //nolint:errorlint // A wrapped EOF is a source that was cut short.
		if readErr != nil && !isLast {
			return readErr
		}
		err := cpu.Spooling.Run(ctx, func() error { return f.appendChunk(file, chunk[:length]) })
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			return fmt.Errorf("%w: %w", ErrDisk, err)
		}
		if isLast {
			return nil
		}
	}
}

// readChunk differs from io.ReadFull in that a source's own io.ErrUnexpectedEOF is not mistaken for its end.
func readChunk(source io.Reader, chunk []byte) (length int, err error) {
	for length < len(chunk) && err == nil {
		var more int
		more, err = source.Read(chunk[length:])
		length += more
	}
	return length, err
}

func (f Folder) appendChunk(file *File, chunk []byte) error {
	space, err := disk.SpaceAt(string(f))
	if err != nil {
		return err
	}
	if space.IsLow() {
		return fmt.Errorf("only %d MB are free", space.Free/1e6)
	}
	if _, err := file.sealed.Write(file.key.Seal(chunk, labelOf(file.size/chunkBytes))); err != nil {
		return err
	}
	file.size += int64(len(chunk))
	return nil
}

// labelOf ties a chunk to its place in the file.
func labelOf(index int64) string { return strconv.FormatInt(index, 10) }

// Size is the length of what was written.
func (f *File) Size() int64 { return f.size }

// Close frees the file's space. Its readers fail from then on.
func (f *File) Close() error { return f.sealed.Close() }

// Reader returns a new reader of what was written.
func (f *File) Reader() io.ReadSeeker { return io.NewSectionReader(&opener{file: f}, 0, f.size) }

// opener decrypts a file for one reader. It keeps the last chunk, since most reads are much shorter.
type opener struct {
	file  *File
	index int64
	chunk []byte
}

func (o *opener) ReadAt(into []byte, offset int64) (int, error) {
	copied := 0
	for copied < len(into) {
		at := offset + int64(copied)
		if at >= o.file.size {
			return copied, io.EOF
		}
		if err := o.load(at / chunkBytes); err != nil {
			return copied, fmt.Errorf("read a spooled upload: %w", err)
		}
		copied += copy(into[copied:], o.chunk[at%chunkBytes:])
	}
	return copied, nil
}

func (o *opener) load(index int64) error {
	if o.chunk != nil && o.index == index {
		return nil
	}
	length := min(chunkBytes, o.file.size-index*chunkBytes)
	sealed := make([]byte, length+o.file.overhead)
	if _, err := o.file.sealed.ReadAt(sealed, index*(chunkBytes+o.file.overhead)); err != nil {
		return err
	}
	chunk, err := o.file.key.Open(sealed, labelOf(index))
	if err != nil {
		return err
	}
	o.index, o.chunk = index, chunk
	return nil
}
