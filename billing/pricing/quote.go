package pricing

import (
	"cmp"
	"fmt"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

// QuoteInput is quantities at prices.
type QuoteInput struct {
	Currency string
	Lines    []*QuoteLineInput `validate:"max=1000"`
	Tax      *QuoteTaxInput
}

// QuoteLineInput is one quantity at one price.
type QuoteLineInput struct {
	Price    *stored.Price
	Quantity decimal.Decimal
}

// QuoteTaxInput is GST if it has a state, and otherwise a plain tax.
type QuoteTaxInput struct {
	RatePercent                decimal.Decimal
	SellerState, PlaceOfSupply *string
}

// Check notes the faults under "tax". It passes over nil.
func (t *QuoteTaxInput) Check(faults *fault.Fields) {
	if t == nil {
		return
	}
	CheckPercent(faults, "tax.ratePercent", &t.RatePercent)
	tax.NoteState(faults, "tax.sellerState", t.SellerState)
	tax.NoteState(faults, "tax.placeOfSupply", t.PlaceOfSupply)
	if t.SellerState == nil && t.PlaceOfSupply != nil {
		faults.Add("tax.sellerState", "SELLER_STATE_REQUIRED", "is required with placeOfSupply")
	} else if relay.Deref(t.SellerState) == tax.Abroad {
		faults.Add("tax.sellerState", "STATE_NOT_IN_INDIA", "must be a state in India")
	}
}

// Quote rounds parts to lines and taxes them. The tax may be nil.
func (t *QuoteTaxInput) Quote(parts []Part, rate decimal.Decimal, currency string) (*Totals, error) {
	t = cmp.Or(t, &QuoteTaxInput{})
	components, lines := tax.Components{tax.Plain}, make([]*stored.InvoiceLine, len(parts))
	if t.SellerState != nil {
		components = tax.GST(*t.SellerState, *cmp.Or(t.PlaceOfSupply, t.SellerState), false)
	}
	for i, part := range parts {
		line, err := part.Line(rate, currency)
		if err != nil {
			return nil, err
		}
		lines[i], line.TaxPercent = line, t.RatePercent
	}
	return Total(lines, components, currency)
}

// Quote prices without storing anything.
func Quote(input QuoteInput) (*Totals, error) {
	if err := validate.Check(input); err != nil {
		return nil, err
	}
	var faults fault.Fields
	money.NoteCurrency(&faults, "currency", &input.Currency)
	input.Tax.Check(&faults)
	for i, line := range input.Lines {
		faults.Include(fmt.Sprint("lines.", i, ".price"), Check(line.Price))
		NotNegative(&faults, fmt.Sprint("lines.", i, ".quantity"), &line.Quantity)
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	parts := make([]Part, len(input.Lines))
	for i, line := range input.Lines {
		parts[i] = Part{Description: fmt.Sprint("Line ", i+1), Quantity: line.Quantity, Gross: Amount(line.Price, line.Quantity)}
	}
	return input.Tax.Quote(parts, one, input.Currency)
}

// Periods returns the first periods from an anchor.
func Periods(anchor civil.Date, cycle calendar.Cycle, count int, days *int) ([]*calendar.Period, error) {
	type bounded struct {
		Count int  `validate:"min=0,max=1000"`
		Days  *int `validate:"omitnil,min=1,max=1100"`
	}
	faults := validate.Struct(bounded{count, days})
	if (cycle == calendar.EveryNDays) != (days != nil) {
		faults.Add("days", "CYCLE_DAYS_MISMATCH", "must be given with the cycle EVERY_N_DAYS, and only then")
	}
	if err := faults.Err(); err != nil {
		return nil, err
	}
	periods := make([]*calendar.Period, count)
	for n := range periods {
		periods[n] = new(cycle.Interval(*cmp.Or(days, new(0))).Nth(anchor, n))
	}
	return periods, nil
}
