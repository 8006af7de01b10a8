package billing

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
)

// PaymentPreview is what recording an amount for an invoice would do.
type PaymentPreview struct {
	Amount, Withheld, FromWallet, StillDue, Excess money.Money
}

// owed is what a payment can still pay of an invoice. Unlike what is due, it includes what was written off.
func owed(inv *ent.Invoice) int64 {
	if inv.Status != invoice.StatusISSUED && inv.Status != invoice.StatusUNCOLLECTIBLE {
		return 0
	}
	return inv.TotalMinor - inv.CreditedMinor - inv.PaidMinor
}

// WrittenOff is what the seller has given up on.
func WrittenOff(inv *ent.Invoice) money.Money {
	return money.Money{MinorUnits: owed(inv) - inv.DueMinor, Currency: inv.Currency}
}

// walletFor is the wallet's money that pays the rest of an invoice, as soon as it covers that.
func walletFor(account *ent.BillingAccount, inv *ent.Invoice) int64 {
	if awaitsPayer(inv) {
		return 0
	}
	return Available(account).MinorUnits
}

// settlingAmount is the least that a payer must send for the invoice to be paid, after tax withheld and the wallet.
func settlingAmount(account *ent.BillingAccount, inv *ent.Invoice) int64 {
	net := owed(inv) - withholdable(account, inv)
	wallet := walletFor(account, inv)
	if wallet >= net {
		return net
	}
	return net - wallet
}

// withheldWith is the tax that a payer who sends an amount has withheld, at the account's rate.
// A part payment has its share of the tax, and a payer who sends all that is owed has withheld none.
func withheldWith(account *ent.BillingAccount, inv *ent.Invoice, amount int64) int64 {
	whole := withholdable(account, inv)
	if amount < settlingAmount(account, inv) {
		return money.Share(whole, amount, owed(inv)-whole)
	}
	return min(whole, max(owed(inv)-amount, 0))
}

// PaymentPreview stores nothing, and returns nil if nothing is owed. By default it takes the amount that settles the invoice,
// and the tax withheld that follows from the amount.
func (s *Service) PaymentPreview(ctx context.Context, inv *ent.Invoice, given, givenWithheld *decimal.Decimal) (*PaymentPreview, error) {
	if owed(inv) == 0 {
		return nil, nil //nolint:nilnil // Null is the answer.
	}
	account, err := s.accountOf(ctx, inv)
	if err != nil {
		return nil, err
	}
	amount := settlingAmount(account, inv)
	if given != nil {
		typed, err := money.FromMajor(*given, inv.Currency)
		if err != nil || typed.MinorUnits < 0 {
			return nil, fault.Invalid("amount", "PREVIEW_AMOUNT_INVALID", "must be an amount in {currency} that is not negative", inv.Currency)
		}
		amount = typed.MinorUnits
	}

	withheld := withheldWith(account, inv, amount)
	if givenWithheld != nil {
		withheld, err = readWithheld(inv, *givenWithheld)
		if err != nil {
			return nil, err
		}
	}
	rest := owed(inv) - withheld - amount
	var fromWallet int64
	if rest > 0 && rest <= walletFor(account, inv) {
		fromWallet = rest
	}
	of := func(minorUnits int64) money.Money { return money.Money{MinorUnits: minorUnits, Currency: inv.Currency} }
	return &PaymentPreview{
		Amount:     of(amount),
		Withheld:   of(withheld),
		FromWallet: of(fromWallet),
		StillDue:   of(max(rest, 0) - fromWallet),
		Excess:     of(max(-rest, 0)),
	}, nil
}
