// Package credits keeps an account's whole credits, in grants that may expire.
package credits

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/credittransaction"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/store"
)

// Purse is one account's credits on one day. It needs a system context and, to change anything, the account's lock.
type Purse struct {
	DB      *store.DB
	Account *ent.BillingAccount
	Now     time.Time
	Today   civil.Date
}

// Kind is what credits are for. Those with no channel serve any.
type Kind struct {
	Type    string  `json:"Type" validate:"key,max=50"`
	Channel *string `json:"Channel" validate:"omitnil,key,max=50"`
}

// Balance is how many credits can be spent on a kind. Its JSON is stored, as the answer to an idempotency key.
type Balance struct {
	Kind
	Available    int64       `json:"Available"`
	NextExpiryOn *civil.Date `json:"NextExpiryOn"`
}

// Grant adds the credits that the row describes.
func (p Purse) Grant(ctx context.Context, g *ent.CreditGrant, description string) (*ent.CreditGrant, error) {
	g, err := parties.Of(p.Account, p.DB.CreditGrant.Create()).SetType(g.Type).SetNillableChannel(g.Channel).SetSource(g.Source).
		SetQuantity(g.Quantity).SetRemaining(g.Quantity).SetNillableExpiresOn(g.ExpiresOn).SetNillablePeriodID(g.PeriodID).SetNillableInvoiceID(g.InvoiceID).Save(ctx)
	if err != nil {
		return nil, err
	}
	return g, p.note(ctx, g, credittransaction.KindGRANT, g.Quantity, &description)
}

func (p Purse) note(ctx context.Context, g *ent.CreditGrant, kind credittransaction.Kind, change int64, description *string) error {
	return parties.Of(p.Account, p.DB.CreditTransaction.Create()).SetCreatedAt(p.Now).SetGrantID(g.ID).SetKind(kind).SetQuantity(change).
		SetRemainingAfter(g.Remaining).SetNillableDescription(description).Exec(ctx)
}

// Take removes credits from one grant, and updates the row.
func (p Purse) Take(ctx context.Context, g *ent.CreditGrant, kind credittransaction.Kind, quantity int64, description *string) error {
	if quantity <= 0 {
		return nil
	}
	if g.Remaining -= quantity; kind == credittransaction.KindSPEND {
		g.Spent += quantity
	}
	return cmp.Or(g.Update().SetRemaining(g.Remaining).SetSpent(g.Spent).Exec(ctx), p.note(ctx, g, kind, -quantity, description))
}

// Restore gives back what is suspended of a grant.
func (p Purse) Restore(ctx context.Context, g *ent.CreditGrant) error {
	if g.Suspended == 0 {
		return nil
	}
	g.Remaining += g.Suspended
	return cmp.Or(g.Update().SetRemaining(g.Remaining).SetSuspended(0).Exec(ctx), p.note(ctx, g, credittransaction.KindGRANT, g.Suspended, new("Their invoice is paid again.")))
}

// left lists the grants that are not used up, soonest to expire first. Among equals, one for a single channel goes first.
func (p Purse) left() *ent.CreditGrantQuery {
	return p.DB.CreditGrant.Query().Where(creditgrant.AccountID(p.Account.ID), relay.Holds("remaining > 0")).
		Order(creditgrant.ByExpiresOn(), creditgrant.ByChannel(), creditgrant.ByID())
}

func (p Purse) live(ctx context.Context, which ...predicate.CreditGrant) ([]*ent.CreditGrant, error) {
	return p.left().Where(creditgrant.Or(creditgrant.ExpiresOnIsNil(), creditgrant.ExpiresOnGT(p.Today))).Where(which...).All(ctx)
}

func (k Kind) takes(g *ent.CreditGrant) bool {
	return g.Type == k.Type && (g.Channel == nil || *g.Channel == relay.Deref(k.Channel))
}

func (k Kind) balance(grants []*ent.CreditGrant) *Balance {
	b := &Balance{Kind: k}
	for _, g := range grants {
		if k.takes(g) && g.Remaining > 0 {
			b.Available, b.NextExpiryOn = b.Available+g.Remaining, cmp.Or(b.NextExpiryOn, g.ExpiresOn)
		}
	}
	return b
}

// Balance returns what can be spent on the kind.
func (p Purse) Balance(ctx context.Context, kind Kind) (*Balance, error) {
	grants, err := p.live(ctx, creditgrant.Type(kind.Type))
	return kind.balance(grants), err
}

// Balances returns one for each kind that has credits left.
func (p Purse) Balances(ctx context.Context) (all []*Balance, err error) {
	grants, err := p.live(ctx)
	byName := relay.Index(grants, func(g *ent.CreditGrant) string { return g.Type + " " + relay.Deref(g.Channel) })
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, Kind{byName[name].Type, byName[name].Channel}.balance(grants))
	}
	return all, err
}

func (k Kind) String() string { return strings.TrimSpace(relay.Deref(k.Channel) + " " + k.Type) }

// LowBalance is one that is low, and the grant that it was measured against.
type LowBalance struct {
	*Balance
	GrantID string
}

// Low returns the kinds of which at most a percentage is left, of the latest grant that has been spent from and is still in force.
func (p Purse) Low(ctx context.Context, percent int64) (low []LowBalance, err error) {
	used, usedErr := p.DB.CreditGrant.Query().Where(relay.Holds(`id IN (SELECT max(id) FROM credit_grants
		WHERE account_id = ? AND spent > 0 AND coalesce(expires_on > ?, true) GROUP BY type, channel)`, p.Account.ID, p.Today)).Order(creditgrant.ByID()).All(ctx)
	grants, err := p.live(ctx)
	for _, g := range used {
		if b := (Kind{g.Type, g.Channel}).balance(grants); b.Available <= money.Share(g.Quantity, percent, 100) {
			low = append(low, LowBalance{b, g.ID})
		}
	}
	return low, cmp.Or(usedErr, err)
}

// Spend takes all of the quantity or none.
func (p Purse) Spend(ctx context.Context, kind Kind, quantity int64, description *string) error {
	grants, err := p.live(ctx, creditgrant.Type(kind.Type))
	if available := kind.balance(grants).Available; err == nil && available < quantity {
		return fault.New(fault.InsufficientFunds, "NOT_ENOUGH_CREDITS", "this needs {required} {type} credits, and the account has {available}", quantity, kind.Type, available).
			With("required", quantity).With("available", available).With("next", "buyCredits")
	}
	for _, g := range grants {
		if taken := min(quantity, g.Remaining); err == nil && kind.takes(g) {
			quantity, err = quantity-taken, p.Take(ctx, g, credittransaction.KindSPEND, taken, description)
		}
	}
	return err
}

// Unspend gives back to their grants the credits that are spent with a description.
func (p Purse) Unspend(ctx context.Context, description string) error {
	spends, err := p.DB.CreditTransaction.Query().Where(credittransaction.AccountID(p.Account.ID),
		credittransaction.KindEQ(credittransaction.KindSPEND), credittransaction.Description(description)).All(ctx)
	spent := map[string]int64{}
	for _, t := range spends {
		spent[t.GrantID] -= t.Quantity
	}
	for id, quantity := range spent {
		if err != nil || quantity == 0 {
			continue
		}
		var g *ent.CreditGrant
		if g, err = p.DB.CreditGrant.UpdateOneID(id).AddRemaining(quantity).AddSpent(-quantity).Save(ctx); err == nil {
			err = p.note(ctx, g, credittransaction.KindSPEND, quantity, &description)
		}
	}
	return err
}

// Spent returns how many of each type were spent from one moment until another.
func (p Purse) Spent(ctx context.Context, from, until time.Time) (byType map[string]int64, err error) {
	var packed []byte
	err = p.DB.ScanRow(ctx, `SELECT coalesce(jsonb_object_agg(type, spent), '{}') FROM (
		SELECT g.type, -sum(t.quantity) spent FROM credit_transactions t JOIN credit_grants g ON g.id = t.grant_id
		WHERE t.account_id = $1 AND t.kind = 'SPEND' AND t.created_at >= $2 AND t.created_at < $3 GROUP BY 1) types`, []any{p.Account.ID, from, until}, &packed)
	if err != nil {
		return nil, err
	}
	return byType, json.Unmarshal(packed, &byType)
}

// Expire writes off what has run out, and returns the day on which more will, or nil.
func (p Purse) Expire(ctx context.Context) (*civil.Date, error) {
	grants, err := p.left().Where(creditgrant.ExpiresOnNotNil()).All(ctx)
	for _, g := range grants {
		if err != nil || g.ExpiresOn.After(p.Today) {
			return g.ExpiresOn, err
		}
		err = p.Take(ctx, g, credittransaction.KindEXPIRE, g.Remaining, nil)
	}
	return nil, err
}
