package store

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/idempotencykey"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

// Once runs work for the first request with a key, and gives that answer to every repeat.
// A request that failed leaves nothing behind, so its key can be used again. Keys are the
// caller's own: two people may use the same one. With an empty key, work always runs.
func Once[T any](ctx context.Context, db *DB, key string, request any, work func(context.Context) (T, error)) (T, error) {
	if key == "" {
		return Atomic(ctx, db, work)
	}
	return Atomic(ctx, db, func(ctx context.Context) (answer T, err error) {
		v, err := viewer.RequireAnyone(ctx)
		if err != nil {
			return answer, err
		}
		body, err := json.Marshal(request)
		if err != nil {
			return answer, err
		}
		hash := sha256.Sum256(fmt.Appendf(nil, "%T %s", request, body))
		tenantID, actorID := v.HostID(), cmp.Or(v.CustomerID, v.ActorID)
		if err := db.Serialize(ctx, tenantID+actorID+" "+key); err != nil {
			return answer, err
		}
		first, err := db.IdempotencyKey.Query().
			Where(idempotencykey.TenantID(tenantID), idempotencykey.ActorID(actorID), idempotencykey.Key(key)).Only(system.Context(ctx))
		if err == nil {
			return replay[T](db, first, hash[:])
		}
		if !ent.IsNotFound(err) {
			return answer, err
		}
		if answer, err = work(ctx); err != nil {
			return answer, err
		}
		packed, err := json.Marshal(answer)
		if err != nil {
			return answer, err
		}
		return answer, db.IdempotencyKey.Create().
			SetTenantID(tenantID).SetActorID(actorID).SetKey(key).SetRequestHash(hash[:]).SetAnswer(packed).Exec(system.Context(ctx))
	})
}

func replay[T any](db *DB, first *ent.IdempotencyKey, hash []byte) (answer T, err error) {
	if !bytes.Equal(first.RequestHash, hash) {
		return answer, fault.At(fault.Conflict, "idempotencyKey", "was used before, for a different request")
	}
	if err := json.Unmarshal(first.Answer, &answer); err != nil {
		return answer, fmt.Errorf("read the first answer for an idempotency key: %w", err)
	}
	if row, ok := any(answer).(interface{ Attach(*ent.Client) }); ok {
		row.Attach(db.Client)
	}
	return answer, nil
}
