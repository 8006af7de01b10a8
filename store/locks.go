package store

import (
	"context"
	"regexp"
	"strings"

	"github.com/teleops/teleops/store/lock"
)

// AdvisoryLock waits until no other transaction holds the lock, and holds it until this one ends.
func (db *DB) AdvisoryLock(ctx context.Context, name lock.Name) error {
	return db.advisoryLock(ctx, "pg_advisory_xact_lock", name, (*lock.Held).Take)
}

// AdvisoryLockShared keeps AdvisoryLock on the name waiting until this transaction ends. Many can hold it at once.
func (db *DB) AdvisoryLockShared(ctx context.Context, name lock.Name) error {
	return db.advisoryLock(ctx, "pg_advisory_xact_lock_shared", name, (*lock.Held).Share)
}

func (db *DB) advisoryLock(ctx context.Context, function string, name lock.Name, check orderCheck) error {
	tx := transactionOf(ctx)
	if tx == nil {
		return errNoTransaction
	}
	tx.noteLock(ctx, name, check)
	_, err := db.ExecContext(ctx, "SELECT "+function+"(hashtextextended($1, 0))", name.Text)
	return err
}

type orderCheck func(*lock.Held, lock.Name) error

// noteLock checks the order of a transaction's locks, if anyone has asked to hear of a wrong one.
func (tx *transaction) noteLock(ctx context.Context, name lock.Name, check orderCheck) {
	if tx.onLockOutOfOrder == nil {
		return
	}
	if err := check(&tx.locks, name); err != nil {
		tx.onLockOutOfOrder(ctx, err)
	}
}

var firstTable = regexp.MustCompile(` FROM "(\w+)"`)

// noteRowLocks recognises a statement that locks rows. That covers updates too, since the audit hook first locks their rows in this way.
// It cannot tell one row from another, so only a transaction's first lock in each table is checked.
func (tx *transaction) noteRowLocks(ctx context.Context, query string) {
	if tx.onLockOutOfOrder == nil || !strings.HasSuffix(query, " UPDATE") {
		return
	}
	table := firstTable.FindStringSubmatch(query)
	if table == nil {
		return
	}
	if kind, isRanked := lock.OfRows(table[1]); isRanked {
		tx.noteLock(ctx, kind.Whole(), (*lock.Held).Take)
	}
}
