// Package isp runs an internet service provider on top of billing: points of sale, subscribers, addresses, and what RADIUS is told.
//
// These hold throughout:
//   - Whatever changes a subscriber runs in a visit, under the lock of their billing account.
//   - Their status and speeds are worked out in one place, visit.follow, from how things stand. RADIUS only reads the result.
//   - A point of sale's addresses and user names are given out under its pool's lock, which is taken before any account's.
package isp

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/netip"
	"time"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/credentialrequest"
	"github.com/teleops/teleops/ent/router"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

const sweepInterval = 5 * time.Minute

// Service is the package's operations. Each reads its caller from the context.
type Service struct {
	db      *store.DB
	tenancy *tenancy.Service
	billing *billing.Service
	notices *notices.Service
	config  Config
	logger  *slog.Logger
}

// Config is the installation's.
type Config struct {
	Keys *secrets.Keyring
	// RouterNetworks are those that are not public, and that Disconnect-Requests may reach all the same.
	RouterNetworks []netip.Prefix
}

// New returns the service, and registers its jobs.
func New(db *store.DB, tenants *tenancy.Service, bills *billing.Service, messages *notices.Service, config Config, logger *slog.Logger) *Service {
	s := &Service{db, tenants, bills, messages, config, logger}
	store.Handle(db, s.disconnect)
	store.Handle(db, s.settle)
	store.Handle(db, s.takeOver)
	store.Handle(db, func(ctx context.Context, _ sweepJob) error { return s.Sweep(ctx) })
	db.Every(sweepInterval, sweepJob{})
	return s
}

// SealedColumns is what rotating the installation's keys must seal again.
var SealedColumns = []store.SealedColumn{
	{Table: subscriber.Table, Column: subscriber.FieldSealedPassword},
	{Table: subscriber.Table, Column: subscriber.FieldSealedNationalID},
	{Table: credentialrequest.Table, Column: credentialrequest.FieldSealedPassword},
	{Table: router.Table, Column: router.FieldSealedSecret},
}

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep_networks" }

// Sweep closes what routers have stopped reporting, and tells of points of sale that are running out of bandwidth.
func (s *Service) Sweep(ctx context.Context) error {
	ctx = system.Context(ctx)
	return errors.Join(s.db.InTx(ctx, s.closeStale), s.db.InTx(ctx, s.watchBandwidth))
}

// tellStaff sends a notice to a point of sale's managers. It goes to the ISP's Super Admins too if they are wanted, or it has no manager.
func (s *Service) tellStaff(ctx context.Context, pos *ent.PointOfSale, adminsToo bool, subject, text string) error {
	managers, managersErr := s.tenancy.PointOfSaleManagers(ctx, pos.TenantID)
	admins, adminsErr := s.tenancy.AdminAddresses(ctx, pos.TenantID)
	owner, err := s.db.Tenant.Get(ctx, pos.TenantID)
	if err := cmp.Or(managersErr, adminsErr, err); err != nil {
		return err
	}
	to := notices.Audience{TenantID: pos.TenantID, Addresses: relay.Distinct(managers[pos.ID], func(m *tenancy.PointOfSaleManager) string { return m.Email })}
	if adminsToo || len(to.Addresses) == 0 {
		to.Admins = admins
	}
	_, err = s.notices.Send(ctx, notices.Notice{
		Kind: stored.NetworkNotice, SenderID: pos.TenantID, Own: true, To: to,
		Values: map[string]string{"subject": subject, "text": text, "seller": owner.Name, "payer": pos.Name},
	})
	return err
}

// byID loads something for all rows that were read together, and returns this row's.
func byID[T relay.Row[T], V any](ctx context.Context, row T, name string, load func(ctx context.Context, all []T) (map[string]V, error)) (V, error) {
	loaded, err := relay.Shared(ctx, row, name, load)
	return loaded[row.NodeID()], err
}

// scanByID runs SQL past the walls, for rows that the caller has been shown. It has their ids in $1, and the columns id and value.
func scanByID[T relay.Row[T], V any](ctx context.Context, s *Service, rows []T, query string) (values map[string]V, err error) {
	var packed []byte
	err = s.db.ScanRow(system.Context(ctx), "SELECT coalesce(jsonb_object_agg(id, value), '{}') FROM ("+query+") r", []any{relay.Distinct(rows, T.NodeID)}, &packed)
	if err != nil {
		return nil, err
	}
	return values, json.Unmarshal(packed, &values)
}
