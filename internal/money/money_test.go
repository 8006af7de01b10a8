package money_test

import (
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/seeded"
)

func TestMajorUnitsConvertExactlyOrNotAtAll(t *testing.T) {
	t.Parallel()
	digits := map[string]int32{"JPY": 0, "INR": 2, "KWD": 3}
	seeded.Check(t, 200, func(t *rapid.T) {
		code := rapid.SampledFrom([]string{"JPY", "INR", "KWD"}).Draw(t, "currency")
		minor := rapid.Int64Range(-1e15, 1e15).Draw(t, "minor units")
		major := decimal.New(minor, -digits[code])

		amount, err := money.FromMajor(major, code)
		require.NoError(t, err)
		require.Equal(t, money.Money{MinorUnits: minor, Currency: code}, amount)
		require.True(t, major.Equal(amount.Amount()))

		_, err = money.FromMajor(major.Add(decimal.New(1, -digits[code]-1)), code)
		require.ErrorContains(t, err, "decimal places")
	})
}

func TestAmountThatWouldOverflowOrHasNoCurrencyIsRefused(t *testing.T) {
	t.Parallel()
	_, err := money.FromMajor(decimal.New(1, 20), "INR")
	require.ErrorContains(t, err, "must be at most")
	for _, code := range []string{"", "inr", "RUPEES"} {
		_, err = money.FromMajor(decimal.New(1, 0), code)
		require.ErrorIs(t, err, money.ErrUnknownCurrency)
	}
}
