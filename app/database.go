package app

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/localpg"
)

// databaseFlags say which PostgreSQL a command works on.
type databaseFlags struct {
	DatabaseURL string `placeholder:"URL" help:"A PostgreSQL 15 or newer. Without it, a private one runs in the data folder."`
	DataDir     string `placeholder:"DIR" type:"path" default:"${dataDir}" help:"Where data is kept (default: ${default})."`
	PostgresBin string `placeholder:"DIR" help:"The folder of pg_ctl and initdb, if it is not in a usual place."`
}

// withURL starts the private PostgreSQL if that is the one, and runs work.
func (f databaseFlags) withURL(ctx context.Context, logger *slog.Logger, work func(url string) error) error {
	if f.DatabaseURL != "" {
		return work(f.DatabaseURL)
	}
	private, err := localpg.Start(ctx, localpg.Config{DataDir: f.DataDir, Programs: f.PostgresBin})
	if err != nil {
		return err
	}
	logger.DebugContext(ctx, "private PostgreSQL is running", "data_dir", private.DataDir)
	stopReviving := private.KeepRunning(ctx, logger)
	err = work(private.URL("postgres"))
	stopReviving()
	return errors.Join(err, private.Stop(ctx))
}

// withInstalled is withStore for such a command as withExisting is for.
func (f databaseFlags) withInstalled(ctx context.Context, logger *slog.Logger, work func(*store.DB) error) error {
	return f.withExisting(ctx, logger, func(url string) error {
		if state, err := store.Inspect(ctx, url); err != nil || state.Migration == 0 {
			return cmp.Or(err, store.ErrNotInstalled)
		}
		return databaseFlags{DatabaseURL: url}.withStore(ctx, logger, work)
	})
}

// withExisting is withURL for a command that would only mislead if a mistyped folder gave it a new database.
func (f databaseFlags) withExisting(ctx context.Context, logger *slog.Logger, work func(url string) error) error {
	if _, err := os.Stat(filepath.Join(f.DataDir, "postgres")); err != nil && f.DatabaseURL == "" {
		return fmt.Errorf("there is no database to be seen in %s: give the server's --data-dir or --database-url, as the user that it runs as", f.DataDir)
	}
	return f.withURL(ctx, logger, work)
}

// withDatabase migrates first.
func (f databaseFlags) withDatabase(ctx context.Context, logger *slog.Logger, work func(url string) error) error {
	return f.withURL(ctx, logger, func(url string) error {
		applied, err := store.Migrate(ctx, url)
		if err != nil {
			return err
		}
		for _, name := range applied {
			logger.InfoContext(ctx, "applied a migration", "name", name)
		}
		return work(url)
	})
}

// withStore is withDatabase for a command that needs a connection or two, and serves nobody.
func (f databaseFlags) withStore(ctx context.Context, logger *slog.Logger, work func(*store.DB) error) error {
	return f.withDatabase(ctx, logger, func(url string) error {
		db, err := store.Open(ctx, store.Config{URL: url, Connections: 2, Logger: logger})
		if err != nil {
			return err
		}
		return errors.Join(work(db), db.Close())
	})
}

type migrateCommand struct {
	Database databaseFlags `embed:""`
}

func (c *migrateCommand) Run(ctx context.Context, logger *slog.Logger) error {
	return c.Database.withDatabase(ctx, logger, func(string) error {
		_, err := fmt.Println("The database is up to date.")
		return err
	})
}
