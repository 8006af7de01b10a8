// Package billing is the one engine by which any tenant bills another, or its customers:
// accounts, subscriptions, invoices, wallets and credits.
//
// These hold throughout:
//   - Whatever changes an account runs at a desk, under the lock of the account's family, and ends by settling it.
//   - A period is rated from scratch each time. What is billed is the difference from what it has been billed before.
//   - Every change to a balance is posted to the ledger in the same transaction.
//   - A gateway is called between transactions, with the id of a row that was written first as its reference.
//   - The number series is locked last, after the one family.
package billing

import (
	"context"
	"log/slog"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/payouts"
	"github.com/teleops/teleops/ent/mandate"
	"github.com/teleops/teleops/ent/paymentgateway"
	"github.com/teleops/teleops/ent/paymentproof"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	Merchants   *merchants.Service
	Payouts     *payouts.Service
	Subscribers Subscribers

	db        *store.DB
	tenancy   *tenancy.Service
	notices   *notices.Service
	webhooks  *webhooks.Service
	keys      *secrets.Keyring
	logger    *slog.Logger
	publicURL string
}

// Config is the installation's.
type Config struct {
	Keys      *secrets.Keyring
	PublicURL string
	Gateways  gateways.Config
}

// New returns the service, and registers its jobs.
func New(db *store.DB, tenants *tenancy.Service, messages *notices.Service, hooks *webhooks.Service, config Config, logger *slog.Logger) *Service {
	s := &Service{db: db, tenancy: tenants, notices: messages, webhooks: hooks, keys: config.Keys, logger: logger, publicURL: config.PublicURL}
	s.Merchants = &merchants.Service{DB: db, Keys: config.Keys, Config: config.Gateways, PublicURL: config.PublicURL, Tell: s.tellOfGateway}
	s.Payouts = payouts.New(db, s.Merchants, s)
	store.Handle(db, s.leave)
	store.Handle(db, s.copyPayerDetails)
	store.Handle(db, s.wakeForNewSchedule)
	store.Handle(db, func(ctx context.Context, job earnJob) error { return s.EarnNow(store.Impatient(ctx), job.TaskID) })
	store.Handle(db, func(ctx context.Context, _ runJob) error { return s.Run(ctx) })
	db.Every(runInterval, runJob{})
	s.handleGatewayJobs()
	db.OnGivingUp(s.tellOfFailedJob)
	return s
}

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{
	{Table: paymentproof.Table, Column: paymentproof.FieldSealedContent},
	{Table: paymentgateway.Table, Column: paymentgateway.FieldSealedCredentials},
	{Table: mandate.Table, Column: mandate.FieldSealedToken},
}

// atDesk runs a caller's step on an account, with a system context.
func atDesk[T any](ctx context.Context, s *Service, accountID string, as role, step func(context.Context, *desk) (T, error)) (T, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (result T, err error) {
		account, err := s.admit(ctx, accountID, as)
		if err != nil {
			return result, err
		}
		err = s.work(ctx, account, func(ctx context.Context, d *desk) error {
			result, err = step(ctx, d)
			return err
		})
		return result, err
	})
}

// Keyed is part of the input of every step that moves money.
type Keyed struct{ IdempotencyKey string }

func (k Keyed) key() string { return k.IdempotencyKey }

// once gives a repeat of a request its first answer.
func once[T any](ctx context.Context, s *Service, input interface{ key() string }, step func(context.Context) (T, error)) (none T, err error) {
	if err := validate.Line(200)(input.key()); err != nil {
		return none, fault.InvalidFor("idempotencyKey", err)
	}
	return store.Once(ctx, s.db, input.key(), step)
}

// onceAtDesk is atDesk for a step that moves money.
func onceAtDesk[T any](ctx context.Context, s *Service, input interface{ key() string }, accountID string, as role, step func(context.Context, *desk) (T, error)) (T, error) {
	return once(ctx, s, input, func(ctx context.Context) (T, error) { return atDesk(ctx, s, accountID, as, step) })
}

// inOrder runs steps until one fails.
func inOrder(ctx context.Context, steps ...func(context.Context) error) error {
	for _, step := range steps {
		if err := step(ctx); err != nil {
			return err
		}
	}
	return nil
}
