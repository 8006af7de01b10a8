package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/teleops/teleops/store/lock"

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

	// patience is how long its statements wait for a lock, and contended names the lock on which one gave up.
	patience  time.Duration
	contended string

	locks            lock.Held
	onLockOutOfOrder func(context.Context, error)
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
	var (
		tx  *transaction
		err error
	)
	if ctx.Value(restartableKey{}) != nil {
		tx, err = db.runRestarting(ctx, work)
	} else {
		tx, err = db.runOnce(ctx, patienceOf(ctx), work)
	}
	if tx == nil {
		return err
	}
	for _, later := range tx.afterwards {
		later(ctx)
	}
	return err
}

// runOnce returns the transaction when it has ended, or nil if it could not begin.
func (db *DB) runOnce(ctx context.Context, patience time.Duration, work func(context.Context) error) (*transaction, error) {
	release, err := db.lanes.lease(ctx)
	if err != nil {
		return nil, fmt.Errorf("wait for a connection: %w", err)
	}
	defer release()
	begun, err := db.pool.BeginTx(withPatience(ctx, patience), &sql.TxOptions{Isolation: sql.LevelReadCommitted})
	if err != nil {
		return nil, fmt.Errorf("begin a transaction: %w", err)
	}
	tx := &transaction{Tx: begun, patience: patience, onLockOutOfOrder: db.onLockOutOfOrder}
	defer func() {
		tx.ended.Store(true)
		_ = tx.Rollback() // It does nothing after a commit, and a broken connection rolls back by itself.
	}()
	ctx = access.RememberAdmissions(context.WithValue(ctx, transactionKey{}, tx))
	if err := work(ctx); err != nil {
		return tx, err
	}
	if err := db.flushChanges(ctx); err != nil {
		return tx, err
	}
	if err := tx.Commit(); err != nil {
		return tx, fmt.Errorf("commit: %w", err)
	}
	db.live.publish(tx.topics)
	return tx, nil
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

// router sends a statement to its context's transaction or else, when its turn has come, to the pool.
type router struct {
	pool  *sql.DB
	lanes lanes
}

func (r router) ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error) {
	if tx := transactionOf(ctx); tx != nil {
		result, err := tx.ExecContext(ctx, query, args...)
		tx.noteFailure(err, query, args)
		return result, err
	}
	release, err := r.lanes.lease(ctx)
	if err != nil {
		return nil, fmt.Errorf("wait for a connection: %w", err)
	}
	defer release()
	return r.pool.ExecContext(ctx, query, args...)
}

func (r router) QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error) {
	if tx := transactionOf(ctx); tx != nil {
		tx.noteRowLocks(ctx, query)
		rows, err := tx.QueryContext(ctx, query, args...)
		tx.noteFailure(err, query, args)
		return rows, err
	}
	release, err := r.lanes.lease(ctx)
	if err != nil {
		return nil, fmt.Errorf("wait for a connection: %w", err)
	}
	rows, err := r.pool.QueryContext(withLease(ctx, release), query, args...)
	if err != nil {
		release()
	}
	return rows, err
}

type entDriver struct{ entsql.Conn }

func newEntDriver(pool *sql.DB, shares lanes) entDriver {
	return entDriver{entsql.Conn{ExecQuerier: router{pool, shares}}}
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
