package tenancy

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/auditentry"
	"github.com/teleops/teleops/ent/device"
	"github.com/teleops/teleops/ent/featureflag"
	"github.com/teleops/teleops/ent/mailtoken"
	"github.com/teleops/teleops/ent/relationship"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/ent/throttle"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

const sweepInterval = 5 * time.Minute

type sweepJob struct{}

func (sweepJob) Kind() string { return "sweep_tenancy" }

// Sweep does all that is due by the passing of time. One failure stops nothing else.
func (s *Service) Sweep(ctx context.Context) error {
	ctx, now := system.Context(ctx), time.Now()
	expired, invitationsErr := s.db.Relationship.Query().Where(relationship.ExpiresAtLT(now)).IDs(ctx)
	overdue, tenantsErr := s.db.Tenant.Query().Where(tenant.PurgeAtLT(now)).IDs(ctx)
	errs := []error{invitationsErr, tenantsErr, s.db.InTx(ctx, func(ctx context.Context) error {
		_, devicesErr := s.db.Device.Delete().Where(device.ExpiresAtLT(now)).Exec(ctx)
		_, tokensErr := s.db.MailToken.Delete().Where(mailtoken.ExpiresAtLT(now)).Exec(ctx)
		_, throttlesErr := s.db.Throttle.Delete().Where(throttle.ResetsAtLT(now)).Exec(ctx)
		return cmp.Or(devicesErr, tokensErr, throttlesErr)
	})}
	for _, id := range expired {
		errs = append(errs, s.db.InTx(ctx, func(ctx context.Context) error {
			r, err := s.lockChainAt(ctx, id)
			if err != nil || !hasExpired(r) {
				return err
			}
			return s.closeInvitation(ctx, r, relationship.StatusEXPIRED, nil)
		}))
	}
	for _, id := range overdue {
		errs = append(errs, s.db.InTx(ctx, func(ctx context.Context) error { return s.purgeIfDue(ctx, id) }))
	}
	return errors.Join(errs...)
}

func (s *Service) purgeIfDue(ctx context.Context, id string) error {
	t, err := s.lockStanding(ctx, id)
	if err != nil || t.PurgeAt == nil || t.PurgeAt.After(time.Now()) {
		return err
	}
	circles, err := t.QueryCircles().Where(tenant.StatusNEQ(tenant.StatusPURGED)).All(ctx)
	if err != nil {
		return err
	}
	due := slices.Concat(circles, []*ent.Tenant{t})
	if err := s.lockChainsOf(ctx, relay.Distinct(due, (*ent.Tenant).NodeID)); err != nil {
		return err
	}
	for _, purged := range due {
		if err := s.purge(ctx, purged); err != nil {
			return err
		}
	}
	return nil
}

// lockChainsOf locks every chain that the tenants are in. Ending a link locks tasks, after which no other chain may be locked.
func (s *Service) lockChainsOf(ctx context.Context, tenantIDs []string) error {
	links, err := s.db.Relationship.Query().
		Where(relationship.Or(relationship.ClientIDIn(tenantIDs...), relationship.VendorIDIn(tenantIDs...))).
		Order(relationship.ByChainID()).All(ctx)
	if err != nil {
		return fmt.Errorf("load the relationships to end: %w", err)
	}
	for _, chainID := range relay.Distinct(links, func(r *ent.Relationship) string { return r.ChainID }) {
		if err := s.db.AdvisoryLock(ctx, lock.Chain.Of(chainID)); err != nil {
			return err
		}
	}
	return nil
}

// purge erases what a tenant owns, and the people who were in no other. Its row stays with its
// name, as do its relationships, terms and handovers, which are also the other party's history.
func (s *Service) purge(ctx context.Context, t *ent.Tenant) error {
	links, err := s.db.Relationship.Query().Where(relationship.Or(relationship.ClientID(t.ID), relationship.VendorID(t.ID))).
		Order(relationship.ByChainID(), relationship.ByLevel()).IDs(ctx)
	if err != nil {
		return err
	}
	for _, id := range links {
		r, err := s.lockChainAt(ctx, id)
		if err == nil && isLive(r) {
			err = s.end(ctx, r, t.Name+" was deleted")
		}
		if err != nil {
			return err
		}
	}
	people, err := s.db.User.Query().Where(relay.Holds(
		"id IN (SELECT user_id FROM members WHERE tenant_id = ? UNION SELECT user_id FROM customers WHERE seller_id = ?)", t.ID, t.ID)).IDs(ctx)
	if err != nil {
		return err
	}
	_, flagsErr := s.db.FeatureFlag.Delete().Where(featureflag.SubjectID(t.ID)).Exec(ctx)
	err = cmp.Or(flagsErr,
		t.Update().SetStatus(tenant.StatusPURGED).SetOwnStatus(tenant.StatusPURGED.String()).SetSlug(t.ID).ClearPurgeAt().ClearStatusReason().ClearSignup().Exec(ctx),
		s.db.DeleteOwned(ctx, t.ID), s.Forget(ctx, t.ID), s.Plans.Forget(ctx, t.ID))
	if err != nil {
		return err
	}
	_, err = s.db.ExecContext(ctx, `DELETE FROM users u WHERE id = ANY($1)
		AND NOT EXISTS (SELECT FROM members WHERE user_id = u.id) AND NOT EXISTS (SELECT FROM customers WHERE user_id = u.id)`, people)
	platform, platformErr := s.platformID(ctx)
	if err != nil || platformErr != nil {
		return cmp.Or(err, ent.MaskNotFound(platformErr))
	}
	return s.db.Record(ctx, platform, store.Event{Action: auditentry.ActionDELETE, Entity: ent.TypeTenant, EntityID: t.ID})
}
