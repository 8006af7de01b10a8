// Package payouts is the platform's side of its tenants' online payments: its fee, and the daily settlement of what it collects for them.
package payouts

import (
	"cmp"
	"context"
	"regexp"
	"time"

	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/gateways"
	"github.com/teleops/teleops/billing/merchants"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/paymentgateway"
	"github.com/teleops/teleops/ent/payoutagreement"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// Currency is the only one that Razorpay Route transfers.
const Currency = "INR"

const mostFeePercent = 50

var (
	defaultFeePercent = decimal.New(25, -1)
	linkedAccount     = regexp.MustCompile(`^acc_[A-Za-z0-9]{14}$`)
)

// Platform is what settlement needs of billing. Its methods get a system context.
type Platform interface {
	// PlatformToday returns the day in the operator's zone, and when it began.
	PlatformToday(ctx context.Context) (civil.Date, time.Time, error)
	TellOfSettlement(ctx context.Context, sellerID, subject, text string, amount money.Money) error
}

// Service is the package's operations.
type Service struct {
	db        *store.DB
	merchants *merchants.Service
	platform  Platform
}

// New returns the service, and registers its jobs.
func New(db *store.DB, gateways *merchants.Service, platform Platform) *Service {
	s := &Service{db, gateways, platform}
	store.Handle(db, func(ctx context.Context, job transferJob) error { return s.Transfer(ctx, job.SettlementID) })
	store.Handle(db, func(ctx context.Context, _ runJob) error { return s.Run(ctx) })
	db.Every(time.Hour, runJob{})
	return s
}

// PayoutTerms is what holds for one seller.
type PayoutTerms struct {
	FeePercent    decimal.Decimal
	LinkedAccount *string
}

var ofPlatform = tenant.KindEQ(tenant.KindPLATFORM)

// TermsOf needs a system context.
func (s *Service) TermsOf(ctx context.Context, sellerID string) (*PayoutTerms, error) {
	agreements, err := s.db.PayoutAgreement.Query().Where(payoutagreement.HasSellerWith(tenant.Or(tenant.ID(sellerID), ofPlatform))).All(ctx)
	own, usual := &ent.PayoutAgreement{}, &ent.PayoutAgreement{}
	for _, a := range agreements {
		if a.SellerID == sellerID {
			own = a
		} else {
			usual = a
		}
	}
	return &PayoutTerms{*cmp.Or(own.FeePercent, usual.FeePercent, &defaultFeePercent), own.LinkedAccount}, err
}

// OwnTerms returns those of the caller's tenant. An operator's are the default.
func (s *Service) OwnTerms(ctx context.Context) (*PayoutTerms, error) {
	v, err := viewer.Require(ctx, permission.BillingRead)
	if err != nil {
		return nil, err
	}
	return s.TermsOf(system.Context(ctx), v.TenantID)
}

// PlatformGateway returns the one that collects for tenants, whether or not it is enabled, or nil. It needs a system context.
func (s *Service) PlatformGateway(ctx context.Context) (*ent.PaymentGateway, error) {
	g, err := s.db.PaymentGateway.Query().Where(paymentgateway.Provider(stored.GatewayProvider(gateways.Razorpay)), paymentgateway.Live(true),
		relay.Holds("seller_id IN (SELECT id FROM tenants WHERE kind = 'PLATFORM')")).Only(ctx)
	return g, ent.MaskNotFound(err)
}

// PayoutAgreementInput is the whole of one. With no seller it is the default fee.
type PayoutAgreementInput struct {
	SellerID, LinkedAccount *string
	FeePercent              *decimal.Decimal
}

// SetPayoutAgreement is for operators. It holds for the payments and transfers from then on.
func (s *Service) SetPayoutAgreement(ctx context.Context, input PayoutAgreementInput) (*ent.PayoutAgreement, error) {
	v, err := viewer.Require(ctx, permission.PlatformManage)
	if err != nil {
		return nil, err
	}
	var faults fault.Fields
	sellerID := *cmp.Or(input.SellerID, &v.TenantID)
	if validate.BlankToNil(&input.LinkedAccount); input.LinkedAccount != nil && (sellerID == v.TenantID || !linkedAccount.MatchString(*input.LinkedAccount)) {
		faults.Add("linkedAccount", "LINKED_ACCOUNT_INVALID", "must be acc_ and 14 letters or digits, and needs a sellerID that is not the platform's")
	}
	if fee := pricing.Or0(input.FeePercent); fee.IsNegative() || fee.GreaterThan(decimal.NewFromInt(mostFeePercent)) {
		faults.Add("feePercent", "FROM_ZERO_TO", "must be from 0 to {most}", mostFeePercent)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	return store.Atomic(system.Context(ctx), s.db, func(ctx context.Context) (*ent.PayoutAgreement, error) {
		if err := s.lock(ctx, sellerID); err != nil {
			return nil, err
		}
		if _, err := s.db.PayoutAgreement.Delete().Where(payoutagreement.SellerID(sellerID)).Exec(ctx); err != nil {
			return nil, err
		}
		return s.db.PayoutAgreement.Create().SetSellerID(sellerID).SetNillableLinkedAccount(input.LinkedAccount).SetNillableFeePercent(input.FeePercent).Save(ctx)
	})
}

func (s *Service) lock(ctx context.Context, sellerID string) error {
	return s.db.AdvisoryLock(ctx, lock.Payouts.Of(sellerID))
}
