package money_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/money"
)

func TestAmountsAsPeopleReadThem(t *testing.T) {
	t.Parallel()
	for amount, want := range map[money.Money][2]string{
		{MinorUnits: 20414000, Currency: "INR"}:      {"₹2,04,140.00", "Rupees Two Lakh Four Thousand One Hundred Forty Only"},
		{MinorUnits: 1230000000021, Currency: "INR"}: {"₹12,30,00,00,000.21", "Rupees One Thousand Two Hundred Thirty Crore and Twenty-One Paise Only"},
		{MinorUnits: 0, Currency: "INR"}:             {"₹0.00", "Rupees Zero Only"},
		{MinorUnits: 200000005, Currency: "USD"}:     {"US$2,000,000.05", "USD Two Million and 5/100 Only"},
		{MinorUnits: 1019, Currency: "JPY"}:          {"¥1,019", "JPY One Thousand Nineteen Only"},
		{MinorUnits: 1250, Currency: "KWD"}:          {"KWD\u00a01.250", "KWD One and 250/1000 Only"},
	} {
		require.Equal(t, want, [2]string{amount.Display(), amount.Words()})
	}
}
