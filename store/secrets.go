package store

import (
	"context"
	"fmt"

	"github.com/lib/pq"

	"github.com/teleops/teleops/ent/secret"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
)

// SharedSecret returns the installation's value for a name. The first server to ask stores its
// candidate, and all others get that one.
func (db *DB) SharedSecret(ctx context.Context, name, candidate string) (string, error) {
	return Atomic(system.Context(ctx), db, func(ctx context.Context) (string, error) {
		err := db.Secret.Create().SetName(name).SetContent(candidate).OnConflictColumns(secret.FieldName).Ignore().Exec(ctx)
		if err != nil {
			return "", err
		}
		return db.Secret.Query().Where(secret.Name(name)).Select(secret.FieldContent).String(ctx)
	})
}

const keyInUse = "id of encryption key "

// MissingKeys notes that a server seals with the keyring's first key, and returns the ids of
// the keys that others have sealed with and this keyring lacks.
func (db *DB) MissingKeys(ctx context.Context, keys *secrets.Keyring) ([]string, error) {
	own := keys.IDs()
	if _, err := db.SharedSecret(ctx, keyInUse+own[0], own[0]); err != nil {
		return nil, err
	}
	return db.KeysBeyond(ctx, keys)
}

// KeysBeyond is MissingKeys without the note.
func (db *DB) KeysBeyond(ctx context.Context, keys *secrets.Keyring) ([]string, error) {
	return db.Secret.Query().Where(secret.NameHasPrefix(keyInUse), secret.ContentNotIn(keys.IDs()...)).
		Select(secret.FieldContent).Strings(system.Context(ctx))
}

// SealedColumn holds values that are sealed with their row's id as the purpose.
type SealedColumn struct{ Table, Column string }

// Reseal puts every value of the columns under the keyring's first key, and returns how many it
// changed. It can run beside servers, and be run again after a failure.
func (db *DB) Reseal(ctx context.Context, keys *secrets.Keyring, columns ...SealedColumn) (changed int, err error) {
	ctx = system.Context(ctx)
	for _, column := range columns {
		for after, more := "", true; more; {
			err := db.InTx(ctx, func(ctx context.Context) error {
				ids, err := db.resealSome(ctx, keys, column, after)
				if more = len(ids) > 0; more {
					changed, after = changed+len(ids), ids[len(ids)-1]
				}
				return err
			})
			if err != nil {
				return changed, fmt.Errorf("%s.%s: %w", column.Table, column.Column, err)
			}
		}
	}
	return changed, db.InTx(ctx, func(ctx context.Context) error {
		_, err := db.Secret.Delete().Where(secret.NameHasPrefix(keyInUse), secret.ContentNEQ(keys.IDs()[0])).Exec(ctx)
		return err
	})
}

func (db *DB) resealSome(ctx context.Context, keys *secrets.Keyring, c SealedColumn, after string) ([]string, error) {
	var (
		ids    pq.StringArray
		values pq.ByteaArray
	)
	err := db.ScanRow(ctx, fmt.Sprintf(`SELECT array_agg(id ORDER BY id), array_agg(sealed ORDER BY id) FROM (
		SELECT id, %[2]q sealed FROM %[1]q WHERE id > $1 AND encode(substr(%[2]q, 1, 4), 'hex') NOT IN ($2, '') ORDER BY id LIMIT 500 FOR NO KEY UPDATE) old`,
		c.Table, c.Column), []any{after, keys.IDs()[0]}, &ids, &values)
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	for i, id := range ids {
		plain, err := keys.Open(values[i], id)
		if err != nil {
			return nil, err
		}
		values[i] = keys.Seal(plain, id)
	}
	_, err = db.ExecContext(ctx, fmt.Sprintf("UPDATE %q r SET %q = given.sealed FROM unnest($1::text[], $2::bytea[]) given(id, sealed) WHERE r.id = given.id",
		c.Table, c.Column), ids, values)
	return ids, err
}
