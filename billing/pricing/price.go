// Package pricing turns quantities into amounts. It has no database and no floats, and rounds nothing.
package pricing

import (
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

const mostTiers = 50

var (
	one     = decimal.NewFromInt(1)
	hundred = decimal.NewFromInt(100)
)

// Or0 takes an absent number as zero.
func Or0(number *decimal.Decimal) decimal.Decimal {
	if number == nil {
		return decimal.Zero
	}
	return *number
}

// Billable is the quantity that is paid for: at least the minimum, less what is included.
func Billable(p *stored.Price, quantity decimal.Decimal) decimal.Decimal {
	return decimal.Max(decimal.Max(quantity, Or0(p.MinimumQuantity)).Sub(Or0(p.IncludedQuantity)), decimal.Zero)
}

// Amount is what the quantity costs, exactly, at a price that Check has passed.
func Amount(p *stored.Price, quantity decimal.Decimal) decimal.Decimal {
	switch quantity = Billable(p, quantity); p.Model {
	case stored.Flat:
		return *p.Amount
	case stored.PerUnit:
		return p.Amount.Mul(quantity)
	case stored.Percentage:
		return p.Amount.Mul(quantity).Shift(-2)
	case stored.Package:
		packages, rest := quantity.QuoRem(*p.PackageSize, 0)
		if rest.IsPositive() {
			packages = packages.Add(one)
		}
		return p.Amount.Mul(packages)
	default:
		return tiered(p, quantity)
	}
}

// tiered always enters the first tier, so its flat fee is due at zero use.
func tiered(p *stored.Price, quantity decimal.Decimal) (sum decimal.Decimal) {
	var from decimal.Decimal
	for _, tier := range p.Tiers {
		cost := func(units decimal.Decimal) decimal.Decimal {
			return Or0(tier.FlatAmount).Add(Or0(tier.UnitAmount).Mul(units))
		}
		switch {
		case tier.UpTo != nil && quantity.GreaterThan(*tier.UpTo):
			sum, from = sum.Add(cost(tier.UpTo.Sub(from))), *tier.UpTo
		case p.Model == stored.Volume:
			return cost(quantity)
		default:
			return sum.Add(cost(quantity.Sub(from)))
		}
	}
	return sum
}

// NotNegative notes a number below zero. It passes over nil.
func NotNegative(faults *fault.Fields, path string, number *decimal.Decimal) {
	if Or0(number).IsNegative() {
		faults.Add(path, "NEGATIVE", "must not be negative")
	}
}

// CheckPercent notes a number that is not from 0 to 100. It passes over nil.
func CheckPercent(faults *fault.Fields, path string, number *decimal.Decimal) {
	if Or0(number).IsNegative() || Or0(number).GreaterThan(hundred) {
		faults.Add(path, "PERCENT_OUT_OF_RANGE", "must be from 0 to 100")
	}
}

// Check returns a price's faults. A part that the model would ignore is one, since it is surely a slip.
func Check(p *stored.Price) (faults fault.Fields) {
	if !slices.Contains([]stored.PriceModel{stored.Flat, stored.PerUnit, stored.Graduated, stored.Volume, stored.Package, stored.Percentage}, p.Model) {
		faults.Add("model", "PRICE_MODEL_UNKNOWN", "must be one of FLAT, PER_UNIT, GRADUATED, VOLUME, PACKAGE, PERCENTAGE")
		return faults
	}
	part := func(name string, given, needed bool) {
		if needed && !given {
			faults.Add(name, "REQUIRED_FOR_PRICE_MODEL", "is required for {model}", p.Model)
		} else if given && !needed {
			faults.Add(name, "NOT_FOR_PRICE_MODEL", "must be left out for {model}", p.Model)
		}
	}
	inTiers := p.Model == stored.Graduated || p.Model == stored.Volume
	part("amount", p.Amount != nil, !inTiers)
	part("tiers", len(p.Tiers) > 0, inTiers)
	part("packageSize", p.PackageSize != nil, p.Model == stored.Package)
	if p.Model == stored.Flat {
		part("includedQuantity", p.IncludedQuantity != nil, false)
		part("minimumQuantity", p.MinimumQuantity != nil, false)
	}
	NotNegative(&faults, "amount", p.Amount)
	NotNegative(&faults, "includedQuantity", p.IncludedQuantity)
	NotNegative(&faults, "minimumQuantity", p.MinimumQuantity)
	if p.PackageSize != nil && !p.PackageSize.IsPositive() {
		faults.Add("packageSize", "NOT_POSITIVE", "must be more than 0")
	}
	if len(p.Tiers) > mostTiers {
		faults.Add("tiers", "TOO_MANY_ENTRIES", "must have at most {most} entries", mostTiers)
		return faults
	}
	return append(faults, checkTiers(p.Tiers)...)
}

func checkTiers(tiers []*stored.Tier) (faults fault.Fields) {
	var below *decimal.Decimal
	for i, tier := range tiers {
		path := fmt.Sprint("tiers.", i)
		if tier == nil {
			faults.Add(path, "EMPTY", "must not be empty")
			continue
		}
		NotNegative(&faults, path+".upTo", tier.UpTo)
		NotNegative(&faults, path+".unitAmount", tier.UnitAmount)
		NotNegative(&faults, path+".flatAmount", tier.FlatAmount)
		switch last := i == len(tiers)-1; {
		case last && tier.UpTo != nil:
			faults.Add(path+".upTo", "LAST_TIER_HAS_LIMIT", "must be left out in the last tier, or there is a gap above it")
		case !last && tier.UpTo == nil:
			faults.Add(path+".upTo", "TIER_NEEDS_LIMIT", "is required in all tiers but the last")
		case !last && below != nil && !tier.UpTo.GreaterThan(*below):
			faults.Add(path+".upTo", "TIERS_OUT_OF_ORDER", "must be more than that of the tier before, {below}", below)
		}
		below = tier.UpTo
	}
	return faults
}
