package billing

import (
	"context"
	"fmt"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

// accountAccess is what decides who may act on an account. It is loaded for many accounts at once,
// so that the actions of a list's rows cost no query for each row.
type accountAccess struct {
	// account has its customer loaded, if it has one.
	account *ent.BillingAccount
	// pointOfSale is set only for a subscriber's account.
	pointOfSale *ent.PointOfSale
}

// loadAccountAccess returns the access to each of the accounts, by its id. It checks no rights.
func (s *Service) loadAccountAccess(ctx context.Context, accountIDs []string) (map[string]accountAccess, error) {
	ctx = system.Context(ctx)
	accounts, err := s.db.BillingAccount.Query().Where(relay.AnyOf(billingaccount.FieldID, accountIDs)).WithCustomer().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load accounts: %w", err)
	}
	subscribers, err := s.db.Subscriber.Query().Where(relay.AnyOf(subscriber.FieldAccountID, accountIDs)).WithPointOfSale().All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the accounts' subscribers: %w", err)
	}
	pointsOfSale := map[string]*ent.PointOfSale{}
	for _, who := range subscribers {
		pointsOfSale[who.AccountID] = who.Edges.PointOfSale
	}
	byID := map[string]accountAccess{}
	for _, account := range accounts {
		byID[account.ID] = accountAccess{account: account, pointOfSale: pointsOfSale[account.ID]}
	}
	return byID, nil
}
