package isp

import (
	"context"
	"strings"

	"github.com/teleops/teleops/internal/idempotency"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// OneOffKind is what a one-off charge is for.
type OneOffKind string

var oneOffNames = map[OneOffKind]string{"INSTALLATION": "Installation", "EQUIPMENT": "Equipment", "LATE_FEE": "Late fee"}

// ChargeSubscriberInput is an invoice of one line.
type ChargeSubscriberInput struct {
	billing.Keyed
	SubscriberID string
	Kind         OneOffKind
	Description  *string `validate:"omitnil,line,max=400"`
	Amount       decimal.Decimal
	TaxPercent   *decimal.Decimal
	SAC          *string `validate:"omitnil,number,min=4,max=8"`
	DueDays      *int    `validate:"omitnil,min=0,max=365"`
}

// ChargeSubscriber issues it, and the wallet pays it if it can.
func (s *Service) ChargeSubscriber(ctx context.Context, input ChargeSubscriberInput) (*ent.Invoice, error) {
	who, err := s.db.Subscriber.Get(ctx, input.SubscriberID)
	if err == nil && input.TaxPercent != nil {
		_, err = viewer.Require(ctx, permission.BillingManage)
	}
	if err != nil {
		return nil, err
	}
	validate.BlankToNil(&input.Description)
	validate.BlankToNil(&input.SAC)
	faults := validate.Struct(input)
	if pricing.CheckPercent(&faults, "taxPercent", input.TaxPercent); !input.Amount.IsPositive() {
		faults.Add("amount", "NOT_POSITIVE", "must be more than 0")
	}
	description := strings.Join(relay.Distinct([]string{oneOffNames[input.Kind], relay.Deref(input.Description)}, strings.Clone), ": ")
	if description == "" {
		faults.Add("description", "CHARGE_NEEDS_DESCRIPTION", "is required with the kind OTHER")
	}
	if faults != nil {
		return nil, faults.Err()
	}
	ctx = idempotency.WithSubscriberAccount(ctx, who.AccountID)
	return s.billing.Charge(ctx, billing.CreateInvoiceInput{Keyed: input.Keyed, AccountID: who.AccountID, Issue: true, UpdateInvoiceInput: billing.UpdateInvoiceInput{
		DueDays: input.DueDays,
		Lines:   []*billing.InvoiceLineInput{{Description: description, Quantity: decimal.NewFromInt(1), UnitAmount: input.Amount, TaxPercent: input.TaxPercent, SAC: input.SAC}},
	}})
}
