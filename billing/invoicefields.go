package billing

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/schema/stored"
)

// OwnTaxPercent returns the rate that a line was given, or nil if it follows its account's.
func OwnTaxPercent(line *stored.InvoiceLine) *decimal.Decimal {
	if !line.OwnTax {
		return nil
	}
	return &line.TaxPercent
}

// PlaceName returns the name of the place of supply, or nil where there is none.
func PlaceName(supply *stored.Supply) *string {
	if supply.Place == nil {
		return nil
	}
	return new(tax.States[*supply.Place])
}
