// Package files keeps encrypted files in a folder, in S3 or in Azure Blob Storage.
package files

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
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
type Store struct {
	bucket *blob.Bucket
	// folder is "" for a bucket in the cloud.
	folder  string
	timeout time.Duration
}

// Open takes a folder, or a file://, s3:// or azblob:// URL. The timeout is for each call to a bucket, so that one which hangs is soon found out.
func Open(ctx context.Context, location string, timeout time.Duration) (*Store, error) {
	folder := FolderOf(location)
	if folder == "" {
		bucket, err := blob.OpenBucket(ctx, location)
		return &Store{bucket, "", timeout}, err
	}
	bucket, err := fileblob.OpenBucket(folder, &fileblob.Options{CreateDir: true, DirFileMode: 0o700, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
	return &Store{bucket, folder, timeout}, err
}

// FolderOf returns "" for a bucket in the cloud.
func FolderOf(location string) string {
	if parsed, err := url.Parse(location); err == nil && parsed.Scheme == "file" {
		return parsed.Host + parsed.Path
	} else if strings.Contains(location, "://") {
		return ""
	}
	return location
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
	return s.PutSealed(ctx, name, ring.Seal(content, name))
}

// PutSealed stores what GetSealed gave.
func (s *Store) PutSealed(ctx context.Context, name string, sealed []byte) error {
	return unavailable(s.write(ctx, name, sealed))
}

// Mark makes an empty file.
func (s *Store) Mark(ctx context.Context, name string) error {
	return s.PutSealed(ctx, name, nil)
}

func (s *Store) write(ctx context.Context, name string, content []byte) error {
	ctx, abandon := context.WithTimeout(ctx, s.timeout)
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
	sealed, err := s.GetSealed(ctx, name)
	if err != nil {
		return nil, err
	}
	return ring.Open(sealed, name)
}

// GetSealed returns a file as it is stored.
func (s *Store) GetSealed(ctx context.Context, name string) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	sealed, err := s.bucket.ReadAll(ctx, name)
	return sealed, unavailable(err)
}

// IsMissing reports whether an error is that of a file which does not exist.
func IsMissing(err error) bool { return gcerrors.Code(err) == gcerrors.NotFound }

// Delete passes over a file that does not exist.
func (s *Store) Delete(ctx context.Context, names ...string) error {
	ctx, cancel := context.WithTimeout(ctx, s.timeout)
	defer cancel()
	for _, name := range names {
		if err := s.bucket.Delete(ctx, name); err != nil && !IsMissing(err) {
			return unavailable(err)
		}
	}
	return nil
}

// Each visits the files whose names have a prefix that ends with a slash, or all for "".
func (s *Store) Each(ctx context.Context, prefix string, visit func(name string, written time.Time) error) error {
	if s.folder != "" {
		return s.walk(ctx, prefix, visit)
	}
	for list := s.bucket.List(&blob.ListOptions{Prefix: prefix}); ; {
		call, cancel := context.WithTimeout(ctx, s.timeout)
		file, err := list.Next(call)
		cancel()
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

// walk is Each for a folder, which the library would go through from its start for every thousand files.
func (s *Store) walk(ctx context.Context, prefix string, visit func(name string, written time.Time) error) error {
	return fs.WalkDir(os.DirFS(s.folder), cmp.Or(strings.TrimSuffix(prefix, "/"), "."), func(name string, entry fs.DirEntry, err error) error {
		var info fs.FileInfo
		if err == nil && !entry.IsDir() {
			info, err = entry.Info()
		}
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil || info == nil:
			return cmp.Or(unavailable(err), ctx.Err())
		}
		return visit(name, info.ModTime())
	})
}
