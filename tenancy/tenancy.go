// Package tenancy holds tenants, their people, sign-in, and the chains in which they hire
// one another.
package tenancy

import (
	"context"
	"crypto/rand"
	"fmt"

	"github.com/teleops/teleops/store"
)

const shortestSigningKey = 32

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	db         *store.DB
	signingKey []byte
}

// New returns the service. With no signing key it uses one that is made on first start and
// kept in the database, so that all servers accept one another's tokens.
func New(ctx context.Context, db *store.DB, signingKey string) (*Service, error) {
	if signingKey == "" {
		var err error
		if signingKey, err = db.SharedSecret(ctx, "token signing key", rand.Text()+rand.Text()); err != nil {
			return nil, fmt.Errorf("load the token signing key: %w", err)
		}
	}
	if len(signingKey) < shortestSigningKey {
		return nil, fmt.Errorf("the token signing key must have at least %d characters", shortestSigningKey)
	}
	return &Service{db: db, signingKey: []byte(signingKey)}, nil
}
