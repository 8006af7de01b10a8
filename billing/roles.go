package billing

import (
	"cmp"
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// role is the permission that each side needs for a step. A side with none cannot take it.
type role struct {
	seller, payer viewer.Permission
	// local also lets the seller's staff take it for a subscriber, where they hold that at the subscriber's point of sale.
	local viewer.Permission
	// customer lets a customer who is signed in take it for themself.
	customer bool
}

var (
	managing   = role{seller: permission.BillingManage}
	approving  = role{seller: permission.BillingApprove}
	cashier    = role{seller: permission.PaymentsManage}
	eitherSide = role{seller: permission.BillingManage, payer: permission.BillingPay}

	serving     = role{seller: permission.BillingManage, local: permission.SubscribersManage}
	collecting  = role{seller: permission.PaymentsManage, local: permission.SubscribersCollect}
	subscribing = role{seller: permission.BillingManage, payer: permission.BillingPay, local: permission.SubscribersManage}
	leaving     = role{seller: permission.BillingManage, payer: permission.BillingPay, local: permission.SubscribersManage, customer: true}
)

func (r role) String() string {
	switch {
	case r.payer == "":
		return "seller"
	case r.seller == "":
		return "payer"
	}
	return "seller or payer"
}

func (r role) require(ctx context.Context) (*viewer.Viewer, error) {
	if v := viewer.From(ctx); v != nil && (r.customer && v.IsCustomer() || v.Can(r.local)) {
		return v, nil
	}
	return viewer.Require(ctx, cmp.Or(r.seller, r.payer), cmp.Or(r.payer, r.seller))
}

// isAtCounter reports whether the caller is of the seller's staff only through a point of sale's permission, and lacks the wider one.
func (d *desk) isAtCounter(ctx context.Context, wider viewer.Permission) bool {
	return d.account.ForSubscriber && d.bySeller(ctx) && !viewer.From(ctx).Can(wider)
}

// admit returns the account if the caller is on a side that may take the step.
func (s *Service) admit(ctx context.Context, accountID string, as role) (*ent.BillingAccount, error) {
	v, err := as.require(ctx)
	if err != nil {
		return nil, err
	}
	account, err := s.db.BillingAccount.Get(system.Context(ctx), accountID)
	switch {
	case ent.MaskNotFound(err) != nil:
	case err == nil && account.SellerID == v.TenantID && as.seller != "" && account.ForSubscriber:
		err = s.Subscribers.Admit(ctx, account, as.seller, as.local)
	case err == nil && account.SellerID == v.TenantID && as.seller != "":
		_, err = viewer.Require(ctx, as.seller)
	case err == nil && relay.Deref(account.PayerID) == v.TenantID && as.payer != "":
		_, err = viewer.Require(ctx, as.payer)
	case err == nil && v.IsCustomer() && relay.Deref(account.CustomerID) == v.CustomerID:
	default:
		if _, err := s.db.BillingAccount.Get(ctx, accountID); ent.IsNotFound(err) || fault.Is(err, fault.Forbidden) {
			return nil, fault.At(fault.NotFound, "accountID", "ID_NOT_FOUND", "was not found")
		}
		err = fault.New(fault.Forbidden, "WRONG_SIDE_OF_ACCOUNT", "only the account's {side} can do this", as)
	}
	return account, err
}
