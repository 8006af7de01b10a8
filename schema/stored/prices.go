package stored

import (
	"github.com/shopspring/decimal"
)

// PriceModel is how a quantity becomes an amount.
type PriceModel string

// The models.
const (
	Flat       PriceModel = "FLAT"
	PerUnit    PriceModel = "PER_UNIT"
	Graduated  PriceModel = "GRADUATED"
	Volume     PriceModel = "VOLUME"
	Package    PriceModel = "PACKAGE"
	Percentage PriceModel = "PERCENTAGE"
)

// Price is in major units of whichever currency goes with it.
type Price struct {
	Model            PriceModel       `json:"model"`
	Amount           *decimal.Decimal `json:"amount,omitempty"`
	Tiers            []*Tier          `json:"tiers,omitempty"`
	PackageSize      *decimal.Decimal `json:"packageSize,omitempty"`
	IncludedQuantity *decimal.Decimal `json:"includedQuantity,omitempty"`
	MinimumQuantity  *decimal.Decimal `json:"minimumQuantity,omitempty"`
}

// Tier starts where the one before it ends. UpTo is inclusive, and nil in the last.
type Tier struct {
	UpTo       *decimal.Decimal `json:"upTo,omitempty"`
	UnitAmount *decimal.Decimal `json:"unitAmount,omitempty"`
	FlatAmount *decimal.Decimal `json:"flatAmount,omitempty"`
}
