package app

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/localpg"
)

// databaseFlags say which PostgreSQL a command works on.
type databaseFlags struct {
	DatabaseURL string `placeholder:"URL" help:"A PostgreSQL 15 or newer. Without it, a private one runs in the data folder."`
	DataDir     string `placeholder:"DIR" type:"path" default:"${dataDir}" help:"Where data is kept (default: ${default})."`
	PostgresBin string `placeholder:"DIR" help:"The folder of pg_ctl and initdb, if it is not in a usual place."`
}

// withDatabase starts the private PostgreSQL if that is the one, migrates, and runs work.
func (f databaseFlags) withDatabase(ctx context.Context, logger *slog.Logger, work func(url string) error) (err error) {
	url := f.DatabaseURL
	if url == "" {
		private, startErr := localpg.Start(ctx, localpg.Config{DataDir: f.DataDir, Programs: f.PostgresBin})
		if startErr != nil {
			return startErr
		}
		defer func() { err = errors.Join(err, private.Stop(ctx)) }()
		logger.InfoContext(ctx, "private PostgreSQL is running", "data_dir", private.DataDir)
		url = private.URL("postgres")
	}
	applied, err := store.Migrate(ctx, url)
	if err != nil {
		return err
	}
	for _, name := range applied {
		logger.InfoContext(ctx, "applied a migration", "name", name)
	}
	return work(url)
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
