package billing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// A payer sets up to this by itself, which is India's rate on professional fees. It pays online with nobody looking.
const mostWithheldUnasked = 10

var withholdingChanges = store.Limit{Refusal: fault.Because("WITHHOLDING_CHANGED_TOO_OFTEN", "the rate of withholding has been changed too often today"), Tries: 10, Window: 24 * time.Hour}

// hearOfWithholding tells the seller of a rate that the payer sets, and refuses a rise that needs the seller. It passes over nil.
func (d *desk) hearOfWithholding(ctx context.Context, rate *decimal.Decimal) error {
	before := pricing.Or0(d.account.WithholdingPercent)
	switch {
	case rate == nil || rate.Equal(before) || d.bySeller(ctx):
		return nil
	case rate.GreaterThan(decimal.Max(before, decimal.NewFromInt(mostWithheldUnasked))):
		return fault.At(fault.Forbidden, "withholdingPercent", "WITHHOLDING_ABOVE_LIMIT", "can be raised above {most} only by the seller", mostWithheldUnasked)
	}
	return cmp.Or(d.db.Try(ctx, withholdingChanges, d.account.ID),
		d.tell(ctx, stored.WithholdingNotice, ids.New("change"), fmt.Sprintf("%s now withholds %s%% as tax", *d.account.Details.Name, rate),
			fmt.Sprintf("It was %s%%. What is withheld counts as paid, so ask them for the certificate, or change the account's rate.", before)))
}

// ToPay is what a payer is to send for an invoice, and to withhold as tax.
type ToPay struct{ Amount, Withheld money.Money }

// withholdable is the tax that the payer has yet to withhold: on the value before tax, less what has been credited.
func withholdable(account *ent.BillingAccount, inv *ent.Invoice) int64 {
	base := money.Money{MinorUnits: money.Share(inv.SubtotalMinor, inv.TotalMinor-inv.CreditedMinor, max(inv.TotalMinor, 1)), Currency: inv.Currency}
	whole := base.Percent(pricing.Or0(account.WithholdingPercent)).MinorUnits
	return min(max(whole-inv.WithheldMinor, 0), owed(inv))
}

func toPay(account *ent.BillingAccount, inv *ent.Invoice) *ToPay {
	withheld := min(withholdable(account, inv), inv.DueMinor)
	return &ToPay{money.Money{MinorUnits: inv.DueMinor - withheld, Currency: inv.Currency}, money.Money{MinorUnits: withheld, Currency: inv.Currency}}
}

// ToPay goes by the account's present rate of withholding.
func (s *Service) ToPay(ctx context.Context, inv *ent.Invoice) (*ToPay, error) {
	account, err := s.accountOf(ctx, inv)
	if err != nil {
		return nil, err
	}
	return toPay(account, inv), nil
}

// toPayInWords names the tax that is withheld, if any is.
func (d *desk) toPayInWords(inv *ent.Invoice) string {
	due := toPay(d.account, inv)
	if due.Withheld.MinorUnits == 0 {
		return due.Amount.Display()
	}
	return due.Amount.Display() + " (" + inv.Due().Display() + " less " + due.Withheld.Display() + " withheld as tax)"
}
