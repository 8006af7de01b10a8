package store

import (
	"context"

	"github.com/teleops/teleops/ent/secret"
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
