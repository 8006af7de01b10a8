// Package money holds amounts as whole minor units of a currency.
package money

import (
	"errors"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/fault"
)

// maxMinorUnits leaves room to add thousands of the largest amounts in an int64.
const maxMinorUnits = 1_000_000_000_000_000

// ErrUnknownCurrency is returned for a code that ISO 4217 does not list.
var ErrUnknownCurrency = fault.Because("CURRENCY_UNKNOWN", "must be an ISO 4217 code in capitals, such as INR")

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
		faults.AddError(path+".currency", err)
	case err != nil:
		faults.AddError(path+".amount", err)
	case amount.MinorUnits < 0:
		faults.Add(path+".amount", "NEGATIVE", "must not be negative")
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
		return Money{}, fault.Because("AMOUNT_TOO_PRECISE", "must have at most {places} decimal places in {currency}", int(digits), code)
	}
	if minor.Abs().GreaterThan(decimal.NewFromInt(maxMinorUnits)) {
		return Money{}, fault.Because("TOO_LARGE", "must be at most {most}", Money{maxMinorUnits, code}.Amount())
	}
	return Money{MinorUnits: minor.IntPart(), Currency: code}, nil
}

// Amount returns major units, with the currency's own number of digits.
func (m Money) Amount() decimal.Decimal {
	digits, _ := currency.GetDigits(m.Currency)
	return decimal.New(m.MinorUnits, -int32(digits))
}

// FaultParam gives the amount as the API does, for a client to format.
func (m Money) FaultParam() any {
	amount := m.Amount()
	return map[string]string{"amount": amount.StringFixed(-amount.Exponent()), "currency": m.Currency}
}

// String gives "INR 1234.50".
func (m Money) String() string {
	amount := m.Amount()
	return m.Currency + " " + amount.StringFixed(-amount.Exponent())
}

// NoteCurrency notes a code that ISO 4217 does not list. It passes over nil.
func NoteCurrency(faults *fault.Fields, path string, code *string) {
	if code == nil {
		return
	}
	if _, ok := currency.GetDigits(*code); !ok {
		faults.AddError(path, ErrUnknownCurrency)
	}
}

// Round takes an exact amount of major units to the currency's digits. A half goes away from zero.
func Round(amount decimal.Decimal, code string) (Money, error) {
	digits, _ := currency.GetDigits(code)
	return FromMajor(amount.Round(int32(digits)), code)
}

// Percent returns that part of the amount, rounded half up. It is for rates from 0 to 100.
func (m Money) Percent(rate decimal.Decimal) Money {
	return Money{decimal.NewFromInt(m.MinorUnits).Mul(rate).Shift(-2).Round(0).IntPart(), m.Currency}
}

// Share returns amount × part ÷ whole, rounded half up, with no overflow on the way.
func Share(amount, part, whole int64) int64 {
	return decimal.NewFromInt(amount).Mul(decimal.NewFromInt(part)).DivRound(decimal.NewFromInt(whole), 0).IntPart()
}

// Tidy drops a number's trailing zeros.
func Tidy(number decimal.Decimal) decimal.Decimal { return decimal.RequireFromString(number.String()) }
