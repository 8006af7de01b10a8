package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/store"
)

// checkKeys fails unless the settings lead to every key that the database was served with.
func (s Settings) checkKeys(ctx context.Context, db *store.DB) error {
	_, ring, keysErr := s.existingKeys()
	if keysErr != nil {
		ring, _ = secrets.New(secrets.NewKey()) // Every key in use is beyond this one.
	}
	switch missing, err := db.KeysBeyond(ctx, ring); {
	case err != nil:
		return err
	case len(missing) == 0 && errors.Is(keysErr, fs.ErrNotExist):
		return warn("there are none yet. The first start makes one")
	case len(missing) > 0 && keysErr == nil:
		return fmt.Errorf("the database was served with the key %s, which these settings lack: give the server's keys file or --encryption-keys", strings.Join(missing, " and "))
	}
	return keysErr
}

// openNewestPhoto shows that the database, the keys and the file store belong together.
func (s Settings) openNewestPhoto(ctx context.Context, db *store.DB) error {
	newest, err := db.Photo.Query().Order(ent.Desc(photo.FieldID)).First(ctx)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	_, ring, keysErr := s.existingKeys()
	storage, err := s.existingFiles(ctx)
	if err = cmp.Or(keysErr, err); err == nil {
		_, err = fieldwork.CopyOf(ctx, storage, ring, newest, fieldwork.Thumbnail)
	}
	if err != nil {
		return fmt.Errorf("the newest photo does not open, so check --files-url and the keys: %w", err)
	}
	return nil
}
