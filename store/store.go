// Package store connects to PostgreSQL: connections that tell row security who is
// calling, transactions with their audit trail, migrations, jobs and live events.
package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/lib/pq"
	"github.com/prometheus/client_golang/prometheus/collectors"

	"github.com/teleops/teleops/ent"
	_ "github.com/teleops/teleops/ent/runtime" // Installs the policies, defaults and validators.
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/telemetry"
)

// DB is the ent client, with every statement behind both isolation walls. A statement
// joins the transaction that its context carries; see InTx.
type DB struct {
	*ent.Client
	pool      *sql.DB
	lanes     lanes
	lockTurns lockTurns
	live      *hub
	jobs      jobQueue

	onLockOutOfOrder func(context.Context, error)
	// answerKeys seals the answers that Once keeps.
	answerKeys *secrets.Keyring
	// Metrics and Traces are those of the whole server.
	Metrics *telemetry.Metrics
	Traces  *telemetry.Traces
}

// Config says how to connect.
type Config struct {
	URL string
	// Connections bounds the pool. Live events hold one more.
	Connections int
	// EventsURL is a NATS server, which then carries live events in PostgreSQL's place.
	EventsURL string
	Logger    *slog.Logger
	Traces    *telemetry.Traces
	// OnStatement, if set, is told each statement on the pool's connections, with those that set the caller, and BEGIN and COMMIT.
	OnStatement func(ctx context.Context, statement string)
	// OnLockOutOfOrder, if set, is told when a transaction does not keep to the order of package lock.
	OnLockOutOfOrder func(ctx context.Context, problem error)
}

// Open connects to a migrated database. It fails unless row security binds the connection.
func Open(ctx context.Context, config Config) (*DB, error) {
	pool, err := openPool(config.URL, true, config.OnStatement)
	if err != nil {
		return nil, err
	}
	pool.SetMaxOpenConns(config.Connections)
	pool.SetMaxIdleConns(config.Connections)
	// A connection keeps its prepared statements, so it is worth keeping, but not for ever.
	pool.SetConnMaxLifetime(time.Hour)
	if err := checkRowSecurity(ctx, pool); err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	jobs, err := newJobQueue(pool, config.Logger)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	live, err := startHub(config, pool)
	if err != nil {
		return nil, errors.Join(err, pool.Close())
	}
	shares := newLanes(config.Connections)
	client := ent.NewClient(ent.Driver(newEntDriver(pool, shares)))
	db := &DB{
		Client: client, pool: pool, lanes: shares, live: live, jobs: jobs,
		onLockOutOfOrder: config.OnLockOutOfOrder, Metrics: telemetry.NewMetrics(), Traces: config.Traces,
	}
	db.Metrics.MustRegister(collectors.NewDBStatsCollector(pool, "teleops"), queueCollector{pool}, waitingCollector{db})
	client.Use(requireTransaction, db.auditChanges)
	return db, nil
}

// ScanRow runs SQL, behind row security alone, and scans its first row. With none it returns sql.ErrNoRows.
func (db *DB) ScanRow(ctx context.Context, query string, args []any, into ...any) error {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	if !rows.Next() {
		return cmp.Or(rows.Err(), sql.ErrNoRows)
	}
	return rows.Scan(into...)
}

// Ping reports whether the database answers.
func (db *DB) Ping(ctx context.Context) error { return db.pool.PingContext(ctx) }

// Close sends the live events that are still waiting, and disconnects.
func (db *DB) Close() error { return errors.Join(db.live.close(), db.pool.Close()) }

func checkRowSecurity(ctx context.Context, pool *sql.DB) error {
	var open pq.StringArray
	err := pool.QueryRowContext(system.Context(ctx),
		"SELECT array_agg(name) FROM unnest($1::text[]) name WHERE NOT row_security_active(name)", entityTables()).Scan(&open)
	if err != nil {
		return fmt.Errorf("check row security: %w", err)
	}
	if len(open) > 0 {
		return fmt.Errorf("row security does not bind this database role on the tables %v, so tenants would not be kept apart", open)
	}
	return nil
}

func entityTables() []string {
	tables := make([]string, len(ent.Entities))
	for i, entity := range ent.Entities {
		tables[i] = entity.Table
	}
	return tables
}
