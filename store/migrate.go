package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/lib/pq"
	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"

	"github.com/teleops/teleops/internal/system"
)

//go:embed migrations/*.sql
var migrationFiles embed.FS

const (
	// requestRole is what connections become when the URL's role could bypass row security.
	requestRole  = "teleops_request"
	roleBypasses = `(SELECT rolsuper OR rolbypassrls FROM pg_roles WHERE rolname = current_user)`
)

// Migrate brings the database up to date and returns the names of the migrations that it
// applied. Several servers may call it at once.
func Migrate(ctx context.Context, url string) (applied []string, err error) {
	ctx = system.Context(ctx) // Row security binds the tables' owner too.
	if _, err := Inspect(ctx, url); err != nil {
		return nil, err
	}
	pool, err := openPool(url, false, nil)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, pool.Close()) }()
	provider, err := newProvider(pool)
	if err != nil {
		return nil, err
	}
	results, err := provider.Up(ctx)
	if err != nil {
		return nil, fmt.Errorf("migrate: %w", err)
	}
	for _, result := range results {
		applied = append(applied, result.Source.Path)
	}
	current, known, err := provider.GetVersions(ctx)
	if err != nil {
		return nil, fmt.Errorf("read the database's version: %w", err)
	}
	if current > known {
		return nil, fmt.Errorf("the database is at migration %d and this program knows only %d: run a newer Teleops", current, known)
	}
	if err := migrateJobs(ctx, pool); err != nil {
		return nil, fmt.Errorf("migrate the job queue: %w", err)
	}
	return applied, provideRequestRole(ctx, pool)
}

func newProvider(pool *sql.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrationFiles, "migrations")
	if err != nil {
		return nil, err
	}
	// Try each second, for up to an hour: another server may be in a long migration.
	locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 3600))
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectPostgres, pool, files,
		goose.WithSessionLocker(locker), goose.WithTableName("teleops_migrations"), goose.WithDisableGlobalRegistry(true))
}

// Roles belong to the whole cluster, where another database may be making this one just now.
const createRequestRole = `DO $$ DECLARE queue regclass; BEGIN
	PERFORM pg_advisory_xact_lock(hashtextextended('%[1]s', 0));
	IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = '%[1]s') THEN
		BEGIN
			CREATE ROLE %[1]s NOLOGIN NOSUPERUSER NOBYPASSRLS;
		EXCEPTION WHEN duplicate_object OR unique_violation THEN NULL;
		END;
	END IF;
	IF NOT pg_has_role('%[1]s', 'USAGE') THEN
		GRANT %[1]s TO current_user;
	END IF;
	EXECUTE format('GRANT USAGE ON SCHEMA %%I TO %[1]s', current_schema());
	GRANT SELECT, INSERT, UPDATE, DELETE ON %[2]s TO %[1]s;
	FOR queue IN SELECT oid FROM pg_class
		WHERE relname ~ '^river_' AND relkind IN ('r', 'S') AND relnamespace = quote_ident(current_schema())::regnamespace
	LOOP
		EXECUTE format('GRANT ALL ON %%s TO %[1]s', queue);
	END LOOP;
END $$`

func provideRequestRole(ctx context.Context, pool *sql.DB) error {
	var needed bool
	if err := pool.QueryRowContext(ctx, "SELECT "+roleBypasses).Scan(&needed); err != nil || !needed {
		return err
	}
	tables := entityTables()
	for i := range tables {
		tables[i] = pq.QuoteIdentifier(tables[i])
	}
	if _, err := pool.ExecContext(ctx, fmt.Sprintf(createRequestRole, requestRole, strings.Join(tables, ", "))); err != nil {
		return fmt.Errorf("this database role bypasses row security, and could not set up %s to serve requests: %w", requestRole, err)
	}
	return nil
}
