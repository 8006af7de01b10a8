package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// The tables of this file are for the smaller records of a seller. See accountActions for its accounts.

// ownedWith returns a check, on a record's seller, that the caller works for that seller and has the permission.
func ownedWith(needed viewer.Permission) actions.Check[string] {
	return func(ctx context.Context, sellerID string) error {
		v, err := viewer.Require(ctx, needed)
		if err != nil {
			return err
		}
		if v.TenantID != sellerID {
			return fault.New(fault.Forbidden, "NOT_THE_SELLER", "only its seller can do this")
		}
		return nil
	}
}

var planActions = actions.Table[string]{{Mutation: "applyPriceList", Check: ownedWith(permission.CatalogManage)}}

// PlanActions returns the mutations that the caller can run on a plan now.
func PlanActions(ctx context.Context, p *ent.Plan) ([]string, error) {
	return planActions.Available(ctx, p.SellerID)
}

var paymentOptionActions = actions.Table[string]{
	{Mutation: "updatePaymentOption", Check: ownedWith(cashier.seller)},
	{Mutation: "deletePaymentOption", Check: ownedWith(cashier.seller)},
}

// PaymentOptionActions returns the mutations that the caller can run on a way to pay now.
func PaymentOptionActions(ctx context.Context, option *ent.PaymentOption) ([]string, error) {
	return paymentOptionActions.Available(ctx, option.SellerID)
}

type customerFacts struct {
	*ent.Customer
	isSubscriber bool
}

var customerActions = actions.Table[customerFacts]{
	{Mutation: "updateCustomer", Check: requirePlainCustomer},
	{Mutation: "openBillingAccount", Check: requirePlainCustomer},
}

func requirePlainCustomer(ctx context.Context, c customerFacts) error {
	if err := ownedWith(managing.seller)(ctx, c.SellerID); err != nil {
		return err
	}
	if c.isSubscriber {
		return errSubscribersDetails()
	}
	return nil
}

// CustomerActions returns the mutations that the caller can run on a customer now.
func (s *Service) CustomerActions(ctx context.Context, c *ent.Customer) ([]string, error) {
	facts, err := relay.Shared(ctx, c, "facts for actions", s.loadCustomerFacts)
	if err != nil {
		return nil, err
	}
	return customerActions.Available(ctx, facts[c.ID])
}

func (s *Service) loadCustomerFacts(ctx context.Context, customers []*ent.Customer) (map[string]customerFacts, error) {
	among := relay.AnyOf(billingaccount.FieldCustomerID, relay.Distinct(customers, (*ent.Customer).NodeID))
	accounts, err := s.db.BillingAccount.Query().Where(among, billingaccount.ForSubscriber(true)).All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("reading the customers' accounts: %w", err)
	}
	ofSubscribers := relay.Index(accounts, func(a *ent.BillingAccount) string { return *a.CustomerID })
	facts := map[string]customerFacts{}
	for _, c := range customers {
		facts[c.ID] = customerFacts{Customer: c, isSubscriber: ofSubscribers[c.ID] != nil}
	}
	return facts, nil
}

var (
	creditGrantActions = actions.Table[accountFacts]{{Mutation: "withdrawCredits", Check: accountSide(cashier)}}
	usageEventActions  = actions.Table[accountFacts]{{Mutation: "retractUsage", Check: accountSide(managing)}}
)

// CreditGrantActions returns the mutations that the caller can run on a grant of credits now.
func (s *Service) CreditGrantActions(ctx context.Context, g *ent.CreditGrant) ([]string, error) {
	return actionsByAccount(ctx, s, creditGrantActions, g, func(g *ent.CreditGrant) string { return g.AccountID })
}

// UsageEventActions returns the mutations that the caller can run on a usage event now.
func (s *Service) UsageEventActions(ctx context.Context, e *ent.UsageEvent) ([]string, error) {
	return actionsByAccount(ctx, s, usageEventActions, e, func(e *ent.UsageEvent) string { return e.AccountID })
}

// actionsByAccount is for a row whose actions depend only on its account.
func actionsByAccount[T relay.Row[T]](ctx context.Context, s *Service, table actions.Table[accountFacts], row T, accountID func(T) string) ([]string, error) {
	facts, err := relay.Shared(ctx, row, "facts for actions", func(ctx context.Context, rows []T) (map[string]accountFacts, error) {
		accounts, err := s.db.BillingAccount.Query().Where(relay.AnyOf(billingaccount.FieldID, relay.Distinct(rows, accountID))).All(system.Context(ctx))
		if err != nil {
			return nil, fmt.Errorf("reading the rows' accounts: %w", err)
		}
		return s.loadAccountFacts(ctx, accounts)
	})
	if err != nil {
		return nil, err
	}
	return table.Available(ctx, facts[accountID(row)])
}
