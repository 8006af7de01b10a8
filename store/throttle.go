package store

import (
	"context"
	"crypto/sha256"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/throttle"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/system"
)

// Limit bounds how often something is tried, across all servers.
type Limit struct {
	// Refusal is what a caller is told. Its message also tells one limit's stored counts from another's.
	Refusal fault.Cause
	Tries   int
	Window  time.Duration
}

// Keys are hashed, since people type passwords into the box for their address.
func (l Limit) hash(key string) []byte {
	sum := sha256.Sum256([]byte(l.Refusal.Message + "\x00" + key))
	return sum[:]
}

const countTry = `
INSERT INTO throttles AS t (id, created_at, updated_at, key_hash, tries, resets_at) VALUES ($1, now(), now(), $2, 1, $3)
ON CONFLICT (key_hash) DO UPDATE SET
	tries = CASE WHEN t.resets_at > $4 THEN t.tries + 1 ELSE 1 END,
	resets_at = CASE WHEN t.resets_at > $4 THEN t.resets_at ELSE $3 END
RETURNING tries, resets_at`

// Try counts a try, and refuses one too many. In a transaction, a rollback takes the try back.
func (db *DB) Try(ctx context.Context, limit Limit, key string) error {
	var (
		tries    int
		resetsAt time.Time
		now      = time.Now()
	)
	err := db.ScanRow(system.Context(ctx), countTry, []any{ids.New("throttle"), limit.hash(key), now.Add(limit.Window), now}, &tries, &resetsAt)
	if err == nil && tries > limit.Tries {
		return fault.TooOften(time.Until(resetsAt), limit.Refusal)
	}
	return err
}

// MayTry refuses if the tries are used up, and counts nothing.
func (db *DB) MayTry(ctx context.Context, limit Limit, key string) error {
	spent, err := db.Throttle.Query().
		Where(throttle.KeyHash(limit.hash(key)), throttle.TriesGTE(limit.Tries), throttle.ResetsAtGT(time.Now())).First(system.Context(ctx))
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return fault.TooOften(time.Until(spent.ResetsAt), limit.Refusal)
}

// ForgetTries starts the count again.
func (db *DB) ForgetTries(ctx context.Context, limit Limit, key string) error {
	_, err := db.Throttle.Delete().Where(throttle.KeyHash(limit.hash(key))).Exec(system.Context(ctx))
	return err
}
