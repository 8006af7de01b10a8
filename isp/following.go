package isp

import (
	"context"
	"fmt"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/ent/suspension"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
)

// HoldPointOfSale implements billing.Subscribers.
func (s *Service) HoldPointOfSale(ctx context.Context, account *ent.BillingAccount) (*ent.PointOfSale, error) {
	who, err := s.db.Subscriber.Query().Where(subscriber.AccountID(account.ID)).Only(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the account's subscriber: %w", err)
	}
	return s.holdPOS(ctx, who.PointOfSaleID)
}

// MaySubscribe implements billing.Subscribers.
func (s *Service) MaySubscribe(ctx context.Context, account *ent.BillingAccount, upgrading bool) (bool, error) {
	who, err := s.db.Subscriber.Query().Where(subscriber.AccountID(account.ID)).WithSuspensions(onlyInForce).Only(ctx)
	if err != nil {
		return false, err
	}
	if upgrading {
		return who.AutoRenew, planBarsOf(who).Changing
	}
	return who.AutoRenew, planBarsOf(who).Starting
}

// PlanBars implements billing.Subscribers.
func (s *Service) PlanBars(ctx context.Context, accountIDs []string) (map[string]billing.PlanBars, error) {
	all, err := s.db.Subscriber.Query().Where(relay.AnyOf(subscriber.FieldAccountID, accountIDs)).WithSuspensions(onlyInForce).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the accounts' subscribers: %w", err)
	}
	bars := map[string]billing.PlanBars{}
	for _, who := range all {
		bars[who.AccountID] = planBarsOf(who)
	}
	return bars, nil
}

// planBarsOf takes a subscriber with their suspensions in force. A larger plan is the way out of a data cap.
func planBarsOf(who *ent.Subscriber) billing.PlanBars {
	if who.Status == subscriber.StatusACTIVE {
		return billing.PlanBars{}
	}
	refusal := fault.New(fault.Conflict, "SUBSCRIBER_NOT_ACTIVE", "the subscriber is {status}, and must be ACTIVE to take a plan", who.Status).With("status", who.Status)
	isForMore := func(in *ent.Suspension) bool { return in.Reason != suspension.ReasonDATA_CAP }
	if who.Status == subscriber.StatusSUSPENDED && !slices.ContainsFunc(who.Edges.Suspensions, isForMore) {
		return billing.PlanBars{Starting: refusal}
	}
	return billing.PlanBars{Starting: refusal, Changing: refusal}
}

// Follow implements billing.Subscribers. An account outlasts the purge of its ISP, and then has no subscriber.
func (s *Service) Follow(ctx context.Context, c billing.Counter) error {
	v, err := s.visitAt(ctx, c)
	if err != nil {
		return ent.MaskNotFound(err)
	}
	return v.follow(ctx)
}

// follow works out the subscriber's suspensions, status and speeds. It does not matter what step came before.
func (v *visit) follow(ctx context.Context) error {
	if v.who.Status == subscriber.StatusTERMINATED {
		return nil
	}
	var terms *stored.InternetTerms
	if sub := v.Internet(); sub != nil && slices.Contains(inService, sub.Status) {
		terms = sub.Edges.Plan.Terms.Internet
	}
	usedUp, err := v.watchCap(ctx)
	if err != nil {
		return err
	}
	suspended, err := v.followSuspensions(ctx, usedUp == stored.SuspendAtCap)
	switch {
	case err != nil:
		return err
	case suspended:
		return v.setAccess(ctx, subscriber.StatusSUSPENDED, nil, nil)
	case terms == nil:
		return v.setAccess(ctx, subscriber.StatusACTIVE, nil, nil)
	case usedUp == stored.ThrottleAtCap:
		return v.setAccess(ctx, subscriber.StatusACTIVE, kbps(terms.DataCap.DownloadMbps), kbps(terms.DataCap.UploadMbps))
	}
	return v.setAccess(ctx, subscriber.StatusACTIVE, kbps(terms.DownloadMbps), kbps(terms.UploadMbps))
}

func kbps(mbps *decimal.Decimal) *int { return new(int(mbps.Shift(3).IntPart())) }

// setAccess takes nil speeds for none. When those change, the router is told to end what it set up with the old ones.
func (v *visit) setAccess(ctx context.Context, status subscriber.Status, download, upload *int) error {
	same := reflect.DeepEqual([]*int{download, upload}, []*int{v.who.DownloadKbps, v.who.UploadKbps})
	if same && status == v.who.Status {
		return nil
	}
	update := v.who.Update().SetStatus(status).SetNillableDownloadKbps(download).SetNillableUploadKbps(upload)
	if download == nil {
		update.ClearDownloadKbps().ClearUploadKbps()
	}
	if err := v.save(ctx, update); err != nil || same {
		return err
	}
	return v.dropOnline(ctx)
}
