// Package money holds amounts as whole minor units of a currency.
package money

import (
	"errors"
	"fmt"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/fault"
)

// maxMinorUnits leaves room to add thousands of the largest amounts in an int64.
const maxMinorUnits = 1_000_000_000_000_000

// ErrUnknownCurrency is returned for a code that ISO 4217 does not list.
var ErrUnknownCurrency = errors.New("must be an ISO 4217 code in capitals, such as INR")

// Money is an exact amount of one currency.
type Money struct {
	MinorUnits int64  `json:"minorUnits"`
	Currency   string `json:"currency"`
}

// Input is an amount in major units, as a caller gave it.
type Input struct {
	Amount   decimal.Decimal
	Currency string
}

// Read converts an amount that must not be negative, and notes its faults under the path.
// It passes over nil.
func (in *Input) Read(path string, faults *fault.Fields) *Money {
	if in == nil {
		return nil
	}
	amount, err := FromMajor(in.Amount, in.Currency)
	switch {
	case errors.Is(err, ErrUnknownCurrency):
		faults.Add(path+".currency", "%s", err)
	case err != nil:
		faults.Add(path+".amount", "%s", err)
	case amount.MinorUnits < 0:
		faults.Add(path+".amount", "must not be negative")
	}
	return &amount
}

// FromMajor converts an amount such as 1234.50. It never rounds: more digits than the
// currency has are an error.
func FromMajor(amount decimal.Decimal, code string) (Money, error) {
	digits, ok := currency.GetDigits(code)
	if !ok {
		return Money{}, ErrUnknownCurrency
	}
	minor := amount.Shift(int32(digits))
	if !minor.IsInteger() {
		return Money{}, fmt.Errorf("must have at most %d decimal places in %s", digits, code)
	}
	if minor.Abs().GreaterThan(decimal.NewFromInt(maxMinorUnits)) {
		return Money{}, fmt.Errorf("must be at most %s", Money{maxMinorUnits, code}.Amount())
	}
	return Money{MinorUnits: minor.IntPart(), Currency: code}, nil
}

// Amount returns major units, with the currency's own number of digits.
func (m Money) Amount() decimal.Decimal {
	digits, _ := currency.GetDigits(m.Currency)
	return decimal.New(m.MinorUnits, -int32(digits))
}

// String gives "INR 1234.50".
func (m Money) String() string {
	amount := m.Amount()
	return m.Currency + " " + amount.StringFixed(-amount.Exponent())
}
