package isp

import (
	"context"
	"maps"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/ipaddress"
	"github.com/teleops/teleops/ent/plansubscription"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
)

// Own returns the subscriber whom the caller is signed in as, or nil.
func (s *Service) Own(ctx context.Context) (*ent.Subscriber, error) {
	v, err := viewer.RequireAnyone(ctx)
	if err != nil || !v.IsCustomer() {
		return nil, err
	}
	who, err := s.db.Subscriber.Query().Where(subscriber.CustomerID(v.CustomerID)).Only(ctx)
	return who, ent.MaskNotFound(err)
}

// Standing is what follows for a subscriber from their account and from the network.
type Standing struct {
	Balance           money.Money
	Online, HasSignIn bool
}

// Standing returns that of one whom the caller has been shown.
func (s *Service) Standing(ctx context.Context, who *ent.Subscriber) (Standing, error) {
	return byID(ctx, who, "standing", func(ctx context.Context, all []*ent.Subscriber) (map[string]Standing, error) {
		return scanByID[*ent.Subscriber, Standing](ctx, s, all, `SELECT who.id, jsonb_build_object(
			'balance', jsonb_build_object('currency', a.currency, 'minorUnits',
				a.wallet_minor - (SELECT coalesce(sum(due_minor), 0) FROM invoices WHERE account_id = a.id AND status = 'ISSUED')),
			'online', EXISTS (SELECT FROM network_sessions WHERE subscriber_id = who.id AND ended_at IS NULL),
			'hasSignIn', c.user_id IS NOT NULL) AS value
			FROM subscribers who JOIN billing_accounts a ON a.id = who.account_id JOIN customers c ON c.id = who.customer_id WHERE who.id = ANY($1)`)
	})
}

// Subscription returns their plan for the internet that has not ended, or nil.
func (s *Service) Subscription(ctx context.Context, who *ent.Subscriber) (*ent.PlanSubscription, error) {
	return byID(ctx, who, "subscription", func(ctx context.Context, all []*ent.Subscriber) (map[string]*ent.PlanSubscription, error) {
		byCustomer := relay.Index(all, func(one *ent.Subscriber) string { return one.CustomerID })
		subs, err := s.db.PlanSubscription.Query().Where(plansubscription.Internet(true), plansubscription.EndedAtIsNil(),
			relay.AnyOf(plansubscription.FieldCustomerID, slices.Collect(maps.Keys(byCustomer)))).All(ctx)
		return relay.Index(subs, func(sub *ent.PlanSubscription) string { return byCustomer[*sub.CustomerID].ID }), err
	})
}

// IPAddress returns their static one, or nil.
func (s *Service) IPAddress(ctx context.Context, who *ent.Subscriber) (*ent.IPAddress, error) {
	return byID(ctx, who, "address", func(ctx context.Context, all []*ent.Subscriber) (map[string]*ent.IPAddress, error) {
		held, err := s.db.IPAddress.Query().Where(relay.AnyOf(ipaddress.FieldSubscriberID, relay.Distinct(all, (*ent.Subscriber).NodeID))).All(ctx)
		return relay.Index(held, func(a *ent.IPAddress) string { return *a.SubscriberID }), err
	})
}
