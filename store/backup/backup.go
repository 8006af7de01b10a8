// Package backup writes an installation into one zip archive, and back out of it.
package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"time"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/files"
)

// The archive's entries are a stored format.
const (
	format        = 1
	manifestEntry = "teleops-backup.json"
	keysEntry     = "keys"
	databaseEntry = "database.dump"
	filesEntries  = "files/"
)

// Manifest says what an archive holds.
type Manifest struct {
	Format    int       `json:"format"`
	Version   string    `json:"version"`
	MadeAt    time.Time `json:"madeAt"`
	Postgres  int       `json:"postgres"`
	Migration int       `json:"migration"`
	// Files is nil if they were left out.
	Files *int `json:"files"`
}

// Installation is where things are kept.
type Installation struct {
	DatabaseURL string
	// Programs is the folder of pg_dump and pg_restore, or "" for the usual places.
	Programs string
	// Files is nil to leave them out.
	Files *files.Store
}

// Write can run beside servers. A file is stored before the row that names it, so the files are read after the database.
func (in Installation) Write(ctx context.Context, to io.Writer, keys []string, version string) (Manifest, error) {
	state, err := store.Inspect(ctx, in.DatabaseURL)
	manifest := Manifest{Format: format, Version: version, MadeAt: time.Now().UTC().Truncate(time.Second), Postgres: state.Postgres, Migration: state.Migration}
	if err != nil {
		return manifest, err
	}
	if state.Migration == 0 {
		return manifest, store.ErrNotInstalled
	}
	archive := zip.NewWriter(to)
	// The dump is compressed already, and the files are encrypted.
	add := func(name string, write func(io.Writer) error) error {
		header := &zip.FileHeader{Name: name, Method: zip.Store, Modified: manifest.MadeAt}
		header.SetMode(0o600)
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		return write(entry)
	}
	if err := add(databaseEntry, func(w io.Writer) error { return in.dump(ctx, state.Postgres, w) }); err != nil {
		return manifest, err
	}
	if in.Files != nil {
		manifest.Files = new(0)
		err = in.Files.Each(ctx, "", func(name string, _ time.Time) error {
			sealed, err := in.Files.GetSealed(ctx, name)
			if files.IsMissing(err) { // It was deleted meanwhile.
				return nil
			} else if err != nil {
				return err
			}
			*manifest.Files++
			return add(filesEntries+name, writing(sealed))
		})
	}
	described, encodeErr := json.MarshalIndent(manifest, "", "  ")
	if err := errors.Join(err, encodeErr); err != nil {
		return manifest, err
	}
	return manifest, errors.Join(add(keysEntry, writing([]byte(strings.Join(keys, "\n")+"\n"))), add(manifestEntry, writing(described)), archive.Close())
}

func writing(content []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}
