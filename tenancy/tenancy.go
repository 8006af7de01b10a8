// Package tenancy holds tenants, their people and rights, sign-in, and the chains in which
// they hire one another.
package tenancy

import (
	"context"
	"crypto/rand"
	"fmt"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/time/rate"

	"github.com/teleops/teleops/ent/user"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const (
	// ShortestSigningKey is in characters.
	ShortestSigningKey = 32
	cachedCallers      = 50_000
)

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{{Table: user.Table, Column: user.FieldTotpSecret}}

// Config is the installation's settings.
type Config struct {
	// SigningKey is made on first start if empty, and kept in the database for all servers.
	SigningKey string
	Keys       *secrets.Keyring
	// PublicURL is how people reach the server, for mail.
	PublicURL    string
	Registration RegistrationMode
	Hiring       HiringRules
	// Retention is how long a deleted tenant can be restored.
	Retention time.Duration
	// TenantRate is the requests a minute of a tenant that has no limit of its own.
	TenantRate int
	// SubscriberRate is those of a customer who is signed in.
	SubscriberRate int
}

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	// EndWork takes back what went through relationships that have ended. It shares the transaction.
	EndWork func(ctx context.Context, relationshipIDs []string) error
	// Forget erases what a tenant that is being purged has outside the database. It shares the transaction.
	Forget  func(ctx context.Context, tenantID string) error
	Plans   Plans
	Exports ExportPermissions

	db     *store.DB
	mail   *notify.Service
	config Config
	// storageSecret is what each person's storage key comes from.
	storageSecret string
	holdings      *lru.Cache[string, []viewer.Holding]
	buckets       *lru.Cache[bucketKey, *rate.Limiter]
}

// New returns the service, and registers its jobs.
func New(ctx context.Context, db *store.DB, mail *notify.Service, config Config) (s *Service, err error) {
	if config.SigningKey == "" {
		if config.SigningKey, err = db.SharedSecret(ctx, "token signing key", rand.Text()+rand.Text()); err != nil {
			return nil, fmt.Errorf("load the token signing key: %w", err)
		}
	}
	s = &Service{db: db, mail: mail, config: config, Exports: ExportPermissions{AuditExport: permission.AuditRead, TenantExport: permission.TenantExport}}
	if s.holdings, err = lru.New[string, []viewer.Holding](cachedCallers); err != nil {
		return nil, err
	}
	if s.storageSecret, err = db.SharedSecret(ctx, "storage keys", rand.Text()+rand.Text()); err != nil {
		return nil, err
	}
	store.Handle(db, s.mailPasswordReset)
	store.Handle(db, func(ctx context.Context, _ sweepJob) error { return s.Sweep(ctx) })
	db.Every(sweepInterval, sweepJob{})
	s.buckets, err = lru.New[bucketKey, *rate.Limiter](cachedCallers)
	return s, err
}
