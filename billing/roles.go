package billing

import (
	"cmp"
	"context"
	"fmt"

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

// side is where a caller stands to an account.
type side int

const (
	noSide side = iota
	sellerSide
	payerSide
	customerSide
)

// sideOf returns the side of the account that the caller is on, if the role lets that side take the step.
func (r role) sideOf(v *viewer.Viewer, account *ent.BillingAccount) side {
	switch {
	case account.SellerID == v.TenantID && r.seller != "":
		return sellerSide
	case relay.Deref(account.PayerID) == v.TenantID && r.payer != "":
		return payerSide
	case v.IsCustomer() && relay.Deref(account.CustomerID) == v.CustomerID:
		return customerSide
	}
	return noSide
}

// allow returns nil if the caller may act on the account in this role. Mutations and availableActions both ask it. It makes no query.
func (r role) allow(ctx context.Context, access accountAccess) error {
	v, err := r.require(ctx)
	if err != nil {
		return err
	}
	switch r.sideOf(v, access.account) {
	case sellerSide:
		if access.account.ForSubscriber {
			return MayWorkAt(ctx, access.pointOfSale, r.seller, cmp.Or(r.local, r.seller))
		}
		_, err = viewer.Require(ctx, r.seller)
		return err
	case payerSide:
		_, err = viewer.Require(ctx, r.payer)
		return err
	case customerSide:
		return nil
	default:
		return fault.New(fault.Forbidden, "WRONG_SIDE_OF_ACCOUNT", "only the account's {side} can do this", r)
	}
}

// admit returns the account if the caller may take the step.
func (s *Service) admit(ctx context.Context, accountID string, as role) (*ent.BillingAccount, error) {
	v, err := as.require(ctx)
	if err != nil {
		return nil, err
	}
	account, err := s.db.BillingAccount.Get(system.Context(ctx), accountID)
	if ent.IsNotFound(err) {
		return nil, accountNotFound()
	}
	if err != nil {
		return nil, fmt.Errorf("load the account: %w", err)
	}
	access := accountAccess{account: account}
	side := as.sideOf(v, account)
	if side == noSide && s.isHidden(ctx, account) {
		return nil, accountNotFound()
	}
	if side == sellerSide && account.ForSubscriber {
		access.pointOfSale, err = s.Subscribers.HoldPointOfSale(ctx, account)
		if err != nil {
			return nil, err
		}
	}
	return account, as.allow(ctx, access)
}

func (s *Service) isHidden(ctx context.Context, account *ent.BillingAccount) bool {
	_, err := s.db.BillingAccount.Get(ctx, account.ID)
	return ent.IsNotFound(err) || fault.Is(err, fault.Forbidden)
}

func accountNotFound() error {
	return fault.At(fault.NotFound, "accountID", "ID_NOT_FOUND", "was not found")
}
