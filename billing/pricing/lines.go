package pricing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

// Line converts a part at a rate, and rounds it once. The unit amount is shown only where it is a plain number.
func (p Part) Line(rate decimal.Decimal, currency string) (*stored.InvoiceLine, error) {
	gross, grossErr := money.Round(p.Gross.Mul(rate), currency)
	net, err := money.Round(p.Net().Mul(rate), currency)
	if err := cmp.Or(grossErr, err); err != nil {
		return nil, fault.New(fault.LimitExceeded, "LINE_TOO_LARGE", "the amount of {line} {cause}", fault.Quoted(p.Description), err)
	}
	line := &stored.InvoiceLine{
		Description: p.Description, SAC: p.SAC, Quantity: money.Tidy(p.Quantity), Amount: net,
		Discount: money.Money{MinorUnits: gross.MinorUnits - net.MinorUnits, Currency: currency},
	}
	if p.Period != (calendar.Period{}) {
		line.Period = &p.Period
	}
	if p.Quantity.Equal(one) {
		line.UnitAmount = new(gross.Amount())
	} else if p.Quantity.IsPositive() {
		if unit, rest := p.Gross.Mul(rate).QuoRem(p.Quantity, 8); rest.IsZero() {
			line.UnitAmount = new(money.Tidy(unit))
		}
	}
	return line, nil
}

// Totals is lines added up, with their taxes.
type Totals struct {
	Lines           []*stored.InvoiceLine
	Subtotal, Total money.Money
	Taxes           []*stored.TaxLine
}

// Total adds up lines that have their rates of tax.
func Total(lines []*stored.InvoiceLine, components tax.Components, currency string) (*Totals, error) {
	t, bases := &Totals{Lines: lines, Subtotal: money.Money{Currency: currency}}, make([]tax.Base, len(lines))
	for i, line := range lines {
		bases[i] = tax.Base{Amount: line.Amount, RatePercent: line.TaxPercent}
		t.Subtotal.MinorUnits += line.Amount.MinorUnits
		if _, err := money.FromMajor(t.Subtotal.Amount(), currency); err != nil {
			return nil, fault.New(fault.LimitExceeded, "TOTAL_TOO_LARGE", "the sum of the lines {cause}", err)
		}
	}
	t.Taxes = components.On(bases)
	t.Total = money.Money{MinorUnits: t.Subtotal.MinorUnits + tax.Sum(t.Taxes), Currency: currency}
	return t, nil
}
