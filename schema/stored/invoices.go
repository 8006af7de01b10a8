package stored

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/money"
)

// TaxLine is one component of tax at one rate.
type TaxLine struct {
	Name        string          `json:"name"`
	RatePercent decimal.Decimal `json:"ratePercent"`
	Taxable     money.Money     `json:"taxable"`
	Amount      money.Money     `json:"amount"`
}
