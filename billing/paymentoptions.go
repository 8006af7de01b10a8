package billing

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/paymentoption"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const mostPaymentOptions = 100

// PaymentOptionInput is the whole of one way to pay.
type PaymentOptionInput struct {
	Method       stored.PaymentMethod
	Name         string  `validate:"line,max=100"`
	Country      *string `validate:"omitnil,iso3166_1_alpha2"`
	Instructions string  `validate:"max=2000"`
}

func (input PaymentOptionInput) applyTo(m *ent.PaymentOptionMutation) error {
	validate.Trim(&input.Name, &input.Instructions)
	if validate.BlankToNil(&input.Country); input.Country != nil {
		input.Country = new(strings.ToUpper(*input.Country))
		m.SetCountry(*input.Country)
	} else {
		m.ClearCountry()
	}
	m.SetMethod(input.Method)
	m.SetName(input.Name)
	m.SetInstructions(input.Instructions)
	return validate.Check(input)
}

// CreatePaymentOption adds one to the caller's tenant.
func (s *Service) CreatePaymentOption(ctx context.Context, input PaymentOptionInput) (*ent.PaymentOption, error) {
	v, err := cashier.require(ctx)
	if err != nil {
		return nil, err
	}
	create := s.db.PaymentOption.Create().SetSellerID(v.TenantID).SetOnOffer(v.Operator)
	count, err := s.db.PaymentOption.Query().Where(paymentoption.SellerID(v.TenantID)).Count(system.Context(ctx))
	if count >= mostPaymentOptions {
		err = fault.OverLimit("paymentOptions", mostPaymentOptions, "TOO_MANY_PAYMENT_OPTIONS", "a seller can have {maximum} ways to pay", mostPaymentOptions)
	}
	if err := cmp.Or(err, input.applyTo(create.Mutation())); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, create.Save)
}

// UpdatePaymentOption replaces one of the caller's own.
func (s *Service) UpdatePaymentOption(ctx context.Context, id string, input PaymentOptionInput) (*ent.PaymentOption, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.PaymentOption, error) {
		option, err := s.lockPaymentOption(ctx, id)
		if err != nil {
			return nil, err
		}
		update := option.Update()
		if err := input.applyTo(update.Mutation()); err != nil {
			return nil, err
		}
		return update.Save(ctx)
	})
}

// DeletePaymentOption removes one of the caller's own.
func (s *Service) DeletePaymentOption(ctx context.Context, id string) (string, error) {
	return id, s.db.InTx(ctx, func(ctx context.Context) error {
		option, err := s.lockPaymentOption(ctx, id)
		if err != nil {
			return err
		}
		return s.db.PaymentOption.DeleteOne(option).Exec(ctx)
	})
}

func (s *Service) lockPaymentOption(ctx context.Context, id string) (*ent.PaymentOption, error) {
	if _, err := cashier.require(ctx); err != nil {
		return nil, err
	}
	return s.db.PaymentOption.Lock(ctx, id)
}

// optionsFor returns a seller's ways to pay for a payer, whose details may be nil, and whether it has set any at all.
func (s *Service) optionsFor(ctx context.Context, sellerID string, payer *stored.Party) (own []*ent.PaymentOption, anySet bool, err error) {
	all, err := s.db.PaymentOption.Query().Where(paymentoption.SellerID(sellerID)).Order(paymentoption.ByID()).All(ctx)
	country := relay.Deref(cmp.Or(payer, &stored.Party{}).Country)
	return slices.DeleteFunc(slices.Clone(all), func(o *ent.PaymentOption) bool { return o.Country != nil && *o.Country != country }), len(all) > 0, err
}

// WaysToPay returns those that an account's seller offers in its payer's country.
func (s *Service) WaysToPay(ctx context.Context, accountID string) ([]*ent.PaymentOption, error) {
	account, err := s.db.BillingAccount.Get(ctx, accountID)
	if err != nil {
		return nil, err
	}
	options, _, err := s.optionsFor(system.Context(ctx), account.SellerID, account.Details)
	return options, err
}

// requireOffered refuses a method that the seller does not offer to the payer. One that has set none takes all. It passes over nil.
func (s *Service) requireOffered(ctx context.Context, path, sellerID string, payer *stored.Party, method *stored.PaymentMethod) error {
	if method == nil {
		return nil
	}
	options, anySet, err := s.optionsFor(ctx, sellerID, payer)
	offered := relay.Distinct(options, func(o *ent.PaymentOption) string { return string(o.Method) })
	switch {
	case err != nil, !anySet, slices.Contains(offered, string(*method)):
		return err
	case len(offered) == 0:
		return fault.Invalid(path, "NO_PAYMENT_METHOD_OFFERED", "is not offered: the seller has no way to pay for the payer's country")
	}
	return fault.Invalid(path, "PAYMENT_METHOD_NOT_OFFERED", "must be {offered}, which the seller offers in the payer's country", fault.OneOf(offered))
}
