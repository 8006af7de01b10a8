package gateways

import (
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/money"
)

type payPalAmount struct {
	Currency string `json:"currency_code"`
	Value    string `json:"value"`
}

// wholeAtPayPal has the currencies that have minor units in ISO 4217, but none at PayPal.
var wholeAtPayPal = map[string]bool{"HUF": true, "TWD": true}

func toPayPal(amount money.Money) (payPalAmount, error) {
	if err := checkPositive(amount.MinorUnits); err != nil {
		return payPalAmount{}, err
	}
	major := amount.Amount()
	digits := -major.Exponent()
	if wholeAtPayPal[amount.Currency] {
		if !major.IsInteger() {
			return payPalAmount{}, refuse("PayPal takes only whole amounts of %s", amount.Currency)
		}
		digits = 0
	}
	return payPalAmount{amount.Currency, major.StringFixed(digits)}, nil
}

func (a payPalAmount) money() (money.Money, error) {
	major, err := decimal.NewFromString(a.Value)
	if err != nil {
		return money.Money{}, err
	}
	return money.FromMajor(major, a.Currency)
}
