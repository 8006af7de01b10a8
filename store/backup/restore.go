package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store"
)

// mostFileBytes is above the largest upload, and bounds the memory that a wrong archive can take.
const mostFileBytes = 64 << 20

// Archive is a backup that has been read to its end, and found whole.
type Archive struct {
	Manifest
	*zip.ReadCloser
	keys []string
}

// Open checks every entry against its checksum, so that a damaged archive is refused before anything is written.
func Open(path string) (*Archive, error) {
	reader, err := zip.OpenReader(path)
	if errors.Is(err, zip.ErrFormat) {
		return nil, fmt.Errorf("%s is not a Teleops backup, or has been cut short", path)
	} else if err != nil {
		return nil, err
	}
	a := &Archive{ReadCloser: reader}
	if err := a.check(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), a.Close())
	}
	return a, nil
}

func (a *Archive) check() error {
	stored := 0
	for _, entry := range a.File {
		if entry.Name != databaseEntry && entry.UncompressedSize64 > mostFileBytes || !fs.ValidPath(strings.TrimSuffix(entry.Name, "/")) {
			return fmt.Errorf("%q is no part of a Teleops backup", entry.Name)
		}
		if err := readEntry(entry, func(r io.Reader) error { _, err := io.Copy(io.Discard, r); return err }); err != nil {
			return fmt.Errorf("%s is damaged: %w", entry.Name, err)
		}
		if _, ok := storedName(entry); ok {
			stored++
		}
	}
	described, manifestErr := fs.ReadFile(a, manifestEntry)
	keys, keysErr := fs.ReadFile(a, keysEntry)
	_, databaseErr := fs.Stat(a, databaseEntry)
	a.keys = strings.Fields(string(keys))
	switch {
	case manifestErr != nil || json.Unmarshal(described, &a.Manifest) != nil:
		return fmt.Errorf("it is not a Teleops backup, which has %s at its top, in no folder", manifestEntry)
	case a.Format > format || a.Migration > store.KnownMigration():
		return fmt.Errorf("it was made by Teleops %s: restore it with that version or a newer one", a.Version)
	case keysErr != nil || databaseErr != nil || a.Files != nil && *a.Files != stored:
		return errors.New("some of its parts are missing")
	}
	_, err := secrets.New(a.keys...)
	return err
}

func storedName(entry *zip.File) (string, bool) {
	name, ok := strings.CutPrefix(entry.Name, filesEntries)
	return name, ok && !entry.FileInfo().IsDir()
}

func readEntry(entry *zip.File, read func(io.Reader) error) error {
	content, err := entry.Open()
	if err != nil {
		return err
	}
	return errors.Join(read(content), content.Close())
}

// Restore fills an empty database, last and in one transaction, so that it can be run again after any failure.
func (in Installation) Restore(ctx context.Context, a *Archive, keysPath string) error {
	state, err := store.Inspect(ctx, in.DatabaseURL)
	switch {
	case err != nil:
		return err
	case state.Tables > 0:
		return errors.New("the database is not empty, and a restore replaces nothing: name a new --data-dir, or an empty database")
	case state.Postgres < a.Postgres:
		return fmt.Errorf("the backup is from PostgreSQL %d, and cannot go into the older %d", a.Postgres, state.Postgres)
	}
	present, err := secrets.ProvideKeys(keysPath, a.keys...)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(a.keys, func(key string) bool { return !slices.Contains(present, key) }) {
		return fmt.Errorf("%s holds other keys than the backup's: move it away, or name a new --data-dir", keysPath)
	}
	for _, entry := range a.File {
		if name, ok := storedName(entry); ok && in.Files != nil {
			err := readEntry(entry, func(r io.Reader) error {
				sealed, err := io.ReadAll(r)
				if err != nil {
					return err
				}
				return in.Files.PutSealed(ctx, name, sealed)
			})
			if err != nil {
				return err
			}
		}
	}
	dump, err := a.Open(databaseEntry)
	if err != nil {
		return err
	}
	return errors.Join(in.load(ctx, state.Postgres, dump), dump.Close())
}
