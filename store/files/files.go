// Package files keeps encrypted files in a folder, in S3 or in Azure Blob Storage.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"gocloud.dev/blob"
	_ "gocloud.dev/blob/azureblob" // Opens azblob:// URLs.
	"gocloud.dev/blob/fileblob"
	_ "gocloud.dev/blob/s3blob" // Opens s3:// URLs.
	"gocloud.dev/gcerrors"

	"github.com/teleops/teleops/internal/secrets"
)

// ErrUnavailable marks every failure of the storage itself.
var ErrUnavailable = errors.New("the file store is not answering")

// Store holds files by name. Each is encrypted under a key of its own, which its caller keeps in
// the database: so rotating the installation's keys rewrites no file, and erasing a key erases its file.
type Store struct{ bucket *blob.Bucket }

// Open takes a folder, or a file://, s3:// or azblob:// URL.
func Open(ctx context.Context, location string) (*Store, error) {
	if parsed, err := url.Parse(location); err == nil && parsed.Scheme == "file" {
		location = parsed.Host + parsed.Path
	} else if strings.Contains(location, "://") {
		bucket, err := blob.OpenBucket(ctx, location)
		return &Store{bucket}, err
	}
	bucket, err := fileblob.OpenBucket(location, &fileblob.Options{CreateDir: true, DirFileMode: 0o700, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	return &Store{bucket}, err
}

func unavailable(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", ErrUnavailable, err)
}

// Put returns once the file would outlast a power cut. The key is from secrets.NewKey.
func (s *Store) Put(ctx context.Context, name, key string, content []byte) error {
	ring, err := secrets.New(key)
	if err != nil {
		return err
	}
	return unavailable(s.write(ctx, name, ring.Seal(content, name)))
}

// Mark makes an empty file.
func (s *Store) Mark(ctx context.Context, name string) error {
	return unavailable(s.write(ctx, name, nil))
}

func (s *Store) write(ctx context.Context, name string, content []byte) error {
	ctx, abandon := context.WithCancel(ctx)
	defer abandon()
	var local *os.File
	writer, err := s.bucket.NewWriter(ctx, name, &blob.WriterOptions{
		ContentType: "application/octet-stream",
		BeforeWrite: func(as func(any) bool) error { as(&local); return nil },
	})
	if err != nil {
		return err
	}
	if _, err = writer.Write(content); err == nil && local != nil {
		err = local.Sync() // The library does not.
	}
	if err != nil {
		abandon()
	}
	if err := errors.Join(err, writer.Close()); err != nil || local == nil {
		return err
	}
	folder, err := os.Open(filepath.Dir(local.Name()))
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// Get returns what Put stored.
func (s *Store) Get(ctx context.Context, name, key string) ([]byte, error) {
	ring, err := secrets.New(key)
	if err != nil {
		return nil, err
	}
	sealed, err := s.bucket.ReadAll(ctx, name)
	if err != nil {
		return nil, unavailable(err)
	}
	return ring.Open(sealed, name)
}

// Delete passes over a file that does not exist.
func (s *Store) Delete(ctx context.Context, names ...string) error {
	for _, name := range names {
		if err := s.bucket.Delete(ctx, name); err != nil && gcerrors.Code(err) != gcerrors.NotFound {
			return unavailable(err)
		}
	}
	return nil
}

// Each visits the files whose names have the prefix.
func (s *Store) Each(ctx context.Context, prefix string, visit func(name string, written time.Time) error) error {
	for list := s.bucket.List(&blob.ListOptions{Prefix: prefix}); ; {
		file, err := list.Next(ctx)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return unavailable(err)
		}
		if err := visit(file.Key, file.ModTime); err != nil {
			return err
		}
	}
}
