package tax_test

import (
	"fmt"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/internal/money"
)

func TestTaxIsRoundedHalfUpOnceForEachComponentAndRate(t *testing.T) {
	t.Parallel()
	at := func(rate, paise int64) tax.Base {
		return tax.Base{Amount: money.Money{MinorUnits: paise, Currency: "INR"}, RatePercent: decimal.NewFromInt(rate)}
	}
	on := func(c tax.Components) (lines []string) {
		for _, line := range c.On([]tax.Base{at(18, 25), at(0, 900), at(5, 1000), at(18, 25)}) {
			lines = append(lines, fmt.Sprint(line.Name, " ", line.RatePercent, " ", line.Amount.MinorUnits))
		}
		return lines
	}
	require.Equal(t, []string{"CGST 2.5 25", "SGST 2.5 25", "CGST 9 5", "SGST 9 5"}, on(tax.GST("23", "23", false)))
	require.Equal(t, []string{"CGST 2.5 25", "UTGST 2.5 25", "CGST 9 5", "UTGST 9 5"}, on(tax.GST("04", "04", false)))
	require.Equal(t, []string{"IGST 5 50", "IGST 18 9"}, on(tax.GST("23", "24", false)))
	require.Equal(t, []string{"IGST 5 50", "IGST 18 9"}, on(tax.GST("23", "23", true)))
	require.Equal(t, tax.Components{tax.CGST, tax.SGST}, tax.GST("07", "07", false), "Delhi has a legislature")
}
