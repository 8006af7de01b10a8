package client

import "github.com/shopspring/decimal"

// Money is an exact amount of one currency, in answers and in inputs.
type Money struct {
	// Amount is in major units, such as rupees.
	Amount decimal.Decimal `json:"amount"`
	// Currency is an ISO 4217 code, such as INR.
	Currency string `json:"currency"`
}

// String keeps trailing zeros, which the amount's own String drops: "1234.50 INR".
func (m Money) String() string {
	return m.Amount.StringFixed(max(-m.Amount.Exponent(), 0)) + " " + m.Currency
}
