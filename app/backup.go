package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"path/filepath"
	"syscall"
	"time"

	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/backup"
	"github.com/teleops/teleops/store/files"
)

// archiveFlags are what backup and restore share.
type archiveFlags struct {
	File     string        `arg:"" help:"The archive, such as teleops.zip."`
	Database databaseFlags `embed:""`
	FilesURL string        `name:"files-url" placeholder:"URL" help:"The file store, as for serve."`
	NoFiles  bool          `help:"Leave the file store alone, as when a bucket has backups of its own."`
}

func (f archiveFlags) settings() Settings {
	return Settings{FilesURL: f.FilesURL, DataDir: f.Database.DataDir, FilesTimeout: 5 * time.Minute}
}

func (f archiveFlags) installation(ctx context.Context, url string, openFiles func(context.Context) (*files.Store, error)) (in backup.Installation, err error) {
	in = backup.Installation{DatabaseURL: url, Programs: f.Database.PostgresBin}
	if !f.NoFiles {
		in.Files, err = openFiles(ctx)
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
	if folder, err := os.Stat(filepath.Dir(c.File)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s to put the backup in", filepath.Dir(c.File))
	}
	if !signal.Ignored(syscall.SIGHUP) { // A terminal that goes must not leave half a backup behind.
		var stop func()
		ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer stop()
	}
	settings := c.settings()
	settings.EncryptionKeys = c.EncryptionKeys
	return c.Database.withExisting(ctx, logger, func(url string) error {
		keys, _, err := settings.existingKeys()
		if err := cmp.Or(err, c.checkBelonging(system.Context(ctx), url, settings, logger)); err != nil {
			return err
		}
		in, err := c.installation(ctx, url, settings.existingFiles)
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

// checkBelonging keeps a wrong setting from giving a backup that looks whole. It cannot read the database of another release.
func (c *backupCommand) checkBelonging(ctx context.Context, url string, settings Settings, logger *slog.Logger) error {
	if state, err := store.Inspect(ctx, url); err != nil || state.Migration != store.KnownMigration() {
		return err
	}
	db, err := store.Open(ctx, store.Config{URL: url, Connections: 1, Logger: logger})
	if err != nil {
		return err
	}
	if err = settings.checkKeys(ctx, db); err == nil && !c.NoFiles {
		err = settings.openNewestPhoto(ctx, db)
	}
	return errors.Join(err, db.Close())
}

type restoreCommand struct{ archiveFlags }

func (c *restoreCommand) Run(ctx context.Context, logger *slog.Logger) error {
	if folder, err := os.Stat(c.Database.DataDir); err == nil && os.Geteuid() == 0 {
		if about, ok := folder.Sys().(*syscall.Stat_t); ok && about.Uid != 0 {
			return fmt.Errorf("%s belongs to another user, who could not read what root wrote there: restore as that user", c.Database.DataDir)
		}
	}
	archive, err := backup.Open(c.File)
	if err != nil {
		return err
	}
	defer archive.Close()
	return c.Database.withURL(ctx, logger, func(url string) error {
		in, err := c.installation(ctx, url, c.settings().openFiles)
		if err == nil {
			err = in.Restore(ctx, archive, c.settings().keysPath())
		}
		if err != nil {
			return err
		}
		fmt.Printf("Restored %s, as they were at %s.\n", contentsOf(archive.Manifest, !c.NoFiles), archive.MadeAt.Format(time.RFC3339))
		if _, err = store.Migrate(ctx, url); err != nil {
			return fmt.Errorf("the restore is whole, and teleops migrate is still to be run: %w", err)
		}
		return nil
	})
}
