package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"time"
)

const oldestPostgres = 15

// ErrNotInstalled is for a database that has never been migrated.
var ErrNotInstalled = errors.New("this database holds no Teleops installation")

// State is how a database stands, before anything is done to it.
type State struct {
	// Postgres is the server's major version.
	Postgres int
	// Migration is the last that was applied, or 0.
	Migration int
	// Tables counts all of them, whoever made them.
	Tables         int
	MaxConnections int
	Durable        bool
	// ClockAhead is how far the database's clock is ahead of ours.
	ClockAhead time.Duration
}

// KnownMigration returns the last that this program has.
func KnownMigration() int {
	names, _ := fs.Glob(migrationFiles, "migrations/*.sql")
	return len(names)
}

// Inspect changes nothing. It fails for a server that Teleops cannot use.
func Inspect(ctx context.Context, url string) (state State, err error) {
	base, err := plainConnector(url)
	if err != nil {
		return state, err
	}
	pool := sql.OpenDB(base)
	defer func() { err = errors.Join(err, pool.Close()) }()
	if err := pool.PingContext(ctx); err != nil {
		return state, fmt.Errorf("connect to PostgreSQL: %w", err)
	}
	var (
		encoding string
		now      time.Time
		migrated bool
	)
	err = pool.QueryRowContext(ctx, `SELECT current_setting('server_version_num')::int / 10000, current_setting('server_encoding'), now(),
		current_setting('max_connections')::int, current_setting('fsync') = 'on' AND current_setting('synchronous_commit') <> 'off',
		(SELECT count(*) FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')), to_regclass('teleops_migrations') IS NOT NULL`).
		Scan(&state.Postgres, &encoding, &now, &state.MaxConnections, &state.Durable, &state.Tables, &migrated)
	state.ClockAhead = time.Until(now)
	switch {
	case err != nil:
		return state, err
	case state.Postgres < oldestPostgres:
		return state, fmt.Errorf("the database is PostgreSQL %d, and Teleops needs %d or newer", state.Postgres, oldestPostgres)
	case encoding != "UTF8":
		return state, fmt.Errorf("the database's encoding is %s, and Teleops needs UTF8", encoding)
	case migrated:
		err = pool.QueryRowContext(ctx, "SELECT coalesce(max(version_id), 0) FROM teleops_migrations").Scan(&state.Migration)
	}
	return state, cmp.Or(checkOwnSessions(ctx, pool), err)
}

// checkOwnSessions finds a pooler in transaction mode, behind which one caller's settings for row security would serve
// another. Such a pooler gives two connections the same process when it is idle, and one connection several when it is busy.
func checkOwnSessions(ctx context.Context, pool *sql.DB) error {
	var conns [2]*sql.Conn
	for i := range conns {
		conn, err := pool.Conn(ctx)
		if err != nil {
			return err
		}
		defer conn.Close()
		conns[i] = conn
	}
	var first [2]int
	for turn := range 10 {
		var process int
		if err := conns[turn%2].QueryRowContext(ctx, "SELECT pg_backend_pid()").Scan(&process); err != nil {
			return err
		}
		if first[turn%2] = cmp.Or(first[turn%2], process); first[turn%2] != process || first[0] == first[1] {
			return errors.New("the database URL leads to a pooler that shares sessions, and Teleops keeps each caller's tenant in its session: " +
				"use the pooler's session mode, or connect to PostgreSQL itself")
		}
	}
	return nil
}
