// Package tax works out GST, or a plain tax, on amounts. It has no database.
package tax

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

// The components of GST.
const (
	CGST  = "CGST"
	SGST  = "SGST"
	UTGST = "UTGST"
	IGST  = "IGST"
)

// Plain is the name of a tax that is not GST, unless its seller gives one.
const Plain = "Tax"

// Components names the taxes that share a rate equally.
type Components []string

// GST returns the components for a supply. One to a special economic zone is always between states.
func GST(sellerState, placeOfSupply string, toSEZ bool) Components {
	switch {
	case sellerState != placeOfSupply || toSEZ:
		return Components{IGST}
	case slices.Contains(territories, sellerState):
		return Components{CGST, UTGST}
	}
	return Components{CGST, SGST}
}

// Base is an amount, and the whole rate that it is taxed at.
type Base struct {
	Amount      money.Money
	RatePercent decimal.Decimal
}

// On adds up the bases of each rate, and then rounds once for each component. A rate of 0 gives no line.
func (c Components) On(bases []Base) []*stored.TaxLine {
	var sums []Base
	for _, base := range bases {
		if at := slices.IndexFunc(sums, func(sum Base) bool { return sum.RatePercent.Equal(base.RatePercent) }); at >= 0 {
			sums[at].Amount.MinorUnits += base.Amount.MinorUnits
		} else if !base.RatePercent.IsZero() {
			sums = append(sums, base)
		}
	}
	slices.SortFunc(sums, func(a, b Base) int { return a.RatePercent.Cmp(b.RatePercent) })
	lines := []*stored.TaxLine{}
	for _, sum := range sums {
		for _, name := range c {
			rate := money.Tidy(sum.RatePercent.DivRound(decimal.NewFromInt(int64(len(c))), 20))
			lines = append(lines, &stored.TaxLine{Name: name, RatePercent: rate, Taxable: sum.Amount, Amount: sum.Amount.Percent(rate)})
		}
	}
	return lines
}

// Sum is the lines' amounts, in minor units.
func Sum(lines []*stored.TaxLine) (sum int64) {
	for _, line := range lines {
		sum += line.Amount.MinorUnits
	}
	return sum
}
