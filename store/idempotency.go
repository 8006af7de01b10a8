package store

import (
	"cmp"
	"context"
	"fmt"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/idempotencykey"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/idempotency"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
)

// longestKey is the most characters that an idempotency key may have.
const longestKey = 200

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []SealedColumn{{Table: idempotencykey.Table, Column: idempotencykey.FieldSealedAnswer}}

// SealAnswersWith gives Once its keys. An answer is stored sealed, since it may hold a new secret or password.
func (db *DB) SealAnswersWith(keys *secrets.Keyring) { db.answerKeys = keys }

// Once runs work for the first request with a key, and gives that answer to every repeat. The request
// is the mutation in the context. One that failed leaves nothing behind, so its key can be used again.
// Keys are the caller's own: two people may use the same one. With an empty key, work always runs.
//
// The answer is kept as JSON, so give the fields of a result type JSON names, and never change those.
func Once[T any](ctx context.Context, db *DB, key string, work func(context.Context) (T, error)) (T, error) {
	if key == "" {
		return Atomic(ctx, db, work)
	}
	return Atomic(ctx, db, func(ctx context.Context) (answer T, err error) {
		first, err := db.lockKey(ctx, key)
		if err == nil {
			err = db.replay(ctx, first, &answer)
			return answer, err
		}
		if !ent.IsNotFound(err) {
			return answer, err
		}
		answer, err = work(ctx)
		if err != nil {
			return answer, err
		}
		return answer, db.keepAnswer(ctx, key, &answer)
	})
}

// keyOwner returns whose keys the caller's are.
func keyOwner(v *viewer.Viewer) (tenantID, actorID string) {
	return v.HostID(), cmp.Or(v.CustomerID, v.ActorID)
}

// lockKey makes other requests with the key wait for this transaction, and returns the key's row if it has been used.
func (db *DB) lockKey(ctx context.Context, key string) (*ent.IdempotencyKey, error) {
	v, err := viewer.RequireAnyone(ctx)
	if err != nil {
		return nil, err
	}
	if err := validate.Line(longestKey)(key); err != nil {
		return nil, fault.InvalidFor("idempotencyKey", err)
	}
	tenantID, actorID := keyOwner(v)
	if err := db.AdvisoryLock(ctx, lock.IdempotencyKey.Of(tenantID+actorID+" "+key)); err != nil {
		return nil, err
	}
	return db.IdempotencyKey.Query().
		Where(idempotencykey.TenantID(tenantID), idempotencykey.ActorID(actorID), idempotencykey.Key(key)).
		Only(system.Context(ctx))
}

func (db *DB) keepAnswer(ctx context.Context, key string, answer any) error {
	hash, err := idempotency.From(ctx).Hash()
	if err != nil {
		return fmt.Errorf("hash the request: %w", err)
	}
	packed, err := packAnswer(answer)
	if err != nil {
		return fmt.Errorf("keep the answer for an idempotency key: %w", err)
	}
	id := ids.New("idempotency")
	tenantID, actorID := keyOwner(viewer.From(ctx))
	return db.IdempotencyKey.Create().
		SetID(id).SetTenantID(tenantID).SetActorID(actorID).SetKey(key).
		SetRequestHash(hash).SetSealedAnswer(db.answerKeys.Seal(packed, id)).
		Exec(system.Context(ctx))
}

// replay reads the first answer into the one that is pointed to.
func (db *DB) replay(ctx context.Context, first *ent.IdempotencyKey, answer any) error {
	isRepeat, err := idempotency.From(ctx).Matches(first.RequestHash)
	if err != nil {
		return fmt.Errorf("hash the request: %w", err)
	}
	if !isRepeat {
		return fault.At(fault.Conflict, "idempotencyKey", "IDEMPOTENCY_KEY_REUSED", "was used before, for a different request")
	}
	kept, err := db.openAnswer(first)
	if err != nil {
		return fmt.Errorf("open the first answer for an idempotency key: %w", err)
	}
	if err := db.unpackAnswer(ctx, kept, answer); err != nil {
		return fmt.Errorf("read the first answer for an idempotency key: %w", err)
	}
	return nil
}
