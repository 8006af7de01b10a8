package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/backup"
)

// archiveFlags are what backup and restore share.
type archiveFlags struct {
	File     string        `arg:"" type:"path" help:"The archive, such as teleops.zip."`
	Database databaseFlags `embed:""`
	FilesURL string        `name:"files-url" placeholder:"URL" help:"The file store, as for serve."`
	NoFiles  bool          `help:"Leave the file store alone, as when a bucket has backups of its own."`
}

func (f archiveFlags) installation(ctx context.Context, url string) (in backup.Installation, err error) {
	in = backup.Installation{DatabaseURL: url, Programs: f.Database.PostgresBin}
	if !f.NoFiles {
		in.Files, err = Settings{FilesURL: f.FilesURL, DataDir: f.Database.DataDir, FilesTimeout: 5 * time.Minute}.openFiles(ctx)
	}
	return in, err
}

func contentsOf(m backup.Manifest, withFiles bool) string {
	if m.Files == nil || !withFiles {
		return "the database and the keys, and no files"
	}
	return fmt.Sprintf("the database, the keys and %d files", *m.Files)
}

type backupCommand struct {
	archiveFlags
	EncryptionKeys []string `placeholder:"HEX" help:"The keys, if the server has them from this setting and not from its data folder."`
}

// Run does not migrate, so that a new release can save the old one's data before it starts.
func (c *backupCommand) Run(ctx context.Context, logger *slog.Logger) error {
	if _, err := os.Lstat(c.File); err == nil {
		return fmt.Errorf("%s exists already, and a backup replaces nothing", c.File)
	}
	return c.Database.withExisting(ctx, logger, func(url string) error {
		keys, _, err := Settings{EncryptionKeys: c.EncryptionKeys, DataDir: c.Database.DataDir}.existingKeys()
		if err != nil {
			return err
		}
		in, err := c.installation(ctx, url)
		if err != nil {
			return err
		}
		// It gets its name only when it is whole.
		draft, err := os.CreateTemp(filepath.Dir(c.File), "."+filepath.Base(c.File)+".unfinished-")
		if err != nil {
			return err
		}
		defer os.Remove(draft.Name())
		manifest, err := in.Write(ctx, draft, keys, programVersion())
		if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
			return err
		}
		if err := os.Rename(draft.Name(), c.File); err != nil {
			return err
		}
		_, err = fmt.Printf("%s holds %s.\nWhoever has it can read every tenant's data.\n", c.File, contentsOf(manifest, true))
		return err
	})
}

type restoreCommand struct{ archiveFlags }

func (c *restoreCommand) Run(ctx context.Context, logger *slog.Logger) error {
	archive, err := backup.Open(c.File)
	if err != nil {
		return err
	}
	defer archive.Close()
	return c.Database.withURL(ctx, logger, func(url string) error {
		in, err := c.installation(ctx, url)
		if err == nil {
			err = in.Restore(ctx, archive, Settings{DataDir: c.Database.DataDir}.keysPath())
		}
		if err == nil {
			_, err = store.Migrate(ctx, url)
		}
		if err == nil {
			_, err = fmt.Printf("Restored %s, as they were at %s.\n", contentsOf(archive.Manifest, !c.NoFiles), archive.MadeAt.Format(time.RFC3339))
		}
		return err
	})
}
