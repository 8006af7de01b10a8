package store

import (
	"context"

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

// MissingKeys notes that a server seals with the keyring's first key, and returns the ids of
// the keys that others have sealed with and this keyring lacks.
func (db *DB) MissingKeys(ctx context.Context, keys *secrets.Keyring) ([]string, error) {
	const prefix = "id of encryption key "
	own := keys.IDs()
	if _, err := db.SharedSecret(ctx, prefix+own[0], own[0]); err != nil {
		return nil, err
	}
	return db.Secret.Query().Where(secret.NameHasPrefix(prefix), secret.ContentNotIn(own...)).
		Select(secret.FieldContent).Strings(system.Context(ctx))
}
