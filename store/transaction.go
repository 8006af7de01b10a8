package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"

	"entgo.io/ent/dialect"
	entsql "entgo.io/ent/dialect/sql"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/access"
)

type transactionKey struct{}

type transaction struct {
	*sql.Tx
	// The fields of a mutation's answer inherit its context, and are read after the commit.
	ended   atomic.Bool
	topics  []string
	changes changeLog
	// afterwards runs when it has ended, either way.
	afterwards []func(context.Context)
}

func transactionOf(ctx context.Context) *transaction {
	if tx, ok := ctx.Value(transactionKey{}).(*transaction); ok && !tx.ended.Load() {
		return tx
	}
	return nil
}

// IsInTx reports whether the context has a transaction that is still open.
func IsInTx(ctx context.Context) bool { return transactionOf(ctx) != nil }

// InTx runs work in a transaction, which commits unless work fails or panics. Inside
// another transaction it joins that one. The context is for one goroutine at a time.
func (db *DB) InTx(ctx context.Context, work func(context.Context) error) error {
	if transactionOf(ctx) != nil {
		return work(ctx)
	}
	begun, err := db.pool.BeginTx(ctx, &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return fmt.Errorf("begin a transaction: %w", err)
	}
	tx := &transaction{Tx: begun}
	defer func(outside context.Context) {
		tx.ended.Store(true)
		_ = tx.Rollback() // It does nothing after a commit, and a broken connection rolls back by itself.
		for _, work := range tx.afterwards {
			work(outside)
		}
	}(ctx)
	ctx = access.RememberAdmissions(context.WithValue(ctx, transactionKey{}, tx))
	if err := work(ctx); err != nil {
		return err
	}
	if err := db.flushChanges(ctx); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return fmt.Errorf("commit: %w", err)
	}
	db.live.publish(tx.topics)
	return nil
}

// Atomic is InTx for work with a result.
func Atomic[T any](ctx context.Context, db *DB, work func(context.Context) (T, error)) (T, error) {
	var result T
	err := db.InTx(ctx, func(ctx context.Context) (err error) {
		result, err = work(ctx)
		return err
	})
	if err != nil {
		var none T
		return none, err
	}
	return result, nil
}

// Afterwards runs work once the context's transaction has ended, also if it fails, as when someone must hear of that failure.
func Afterwards(ctx context.Context, work func(context.Context)) {
	tx := transactionOf(ctx)
	tx.afterwards = append(tx.afterwards, work)
}

// Attempt runs work in the context's transaction, and undoes only that work if it fails. Both get a system context: a rollback
// also restores row security's settings, and the connection knows those only while the caller is the same throughout.
func (db *DB) Attempt(ctx context.Context, work func(context.Context) error) error {
	ctx = system.Context(ctx)
	if _, err := db.ExecContext(ctx, "SAVEPOINT attempt"); err != nil {
		return err
	}
	failure, end := work(ctx), "RELEASE SAVEPOINT attempt"
	if failure != nil {
		end = "ROLLBACK TO SAVEPOINT attempt; " + end
	}
	_, err := db.ExecContext(ctx, end)
	return cmp.Or(err, failure)
}

// Serialize waits until no other transaction holds the name, and holds it until this one ends.
func (db *DB) Serialize(ctx context.Context, name string) error {
	return advisoryLock(ctx, "pg_advisory_xact_lock", name)
}

// HoldSteady keeps Serialize on the name waiting until this transaction ends. Many can do so at once.
func (db *DB) HoldSteady(ctx context.Context, name string) error {
	return advisoryLock(ctx, "pg_advisory_xact_lock_shared", name)
}

func advisoryLock(ctx context.Context, function, name string) error {
	tx := transactionOf(ctx)
	if tx == nil {
		return errNoTransaction
	}
	_, err := tx.ExecContext(ctx, "SELECT "+function+"(hashtextextended($1, 0))", name)
	return err
}

var errNoTransaction = errors.New("store: this must run inside InTx")

// requireTransaction makes a forgotten InTx fail at once, not half-write on a bad day.
func requireTransaction(next ent.Mutator) ent.Mutator {
	return ent.MutateFunc(func(ctx context.Context, m ent.Mutation) (ent.Value, error) {
		if transactionOf(ctx) == nil {
			return nil, errNoTransaction
		}
		return next.Mutate(ctx, m)
	})
}

// router sends a statement to its context's transaction, or else to the pool.
type router struct{ pool *sql.DB }

func (r router) target(ctx context.Context) entsql.ExecQuerier {
	if tx := transactionOf(ctx); tx != nil {
		return tx
	}
	return r.pool
}

func (r router) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	return r.target(ctx).ExecContext(ctx, query, args...)
}

func (r router) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	return r.target(ctx).QueryContext(ctx, query, args...)
}

type entDriver struct{ entsql.Conn }

func newEntDriver(pool *sql.DB) entDriver {
	return entDriver{entsql.Conn{ExecQuerier: router{pool}}}
}

func (entDriver) Dialect() string { return dialect.Postgres }
func (entDriver) Close() error    { return nil }

// Tx serves the transactions that ent opens inside one of its own writes.
func (d entDriver) Tx(ctx context.Context) (dialect.Tx, error) {
	if transactionOf(ctx) == nil {
		return nil, errNoTransaction
	}
	return dialect.NopTx(d), nil
}
