package billing

import (
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/seeded"
	"github.com/teleops/teleops/schema/stored"
)

// Amounts are small here, so that most notes fall on or between the steps of a rounded tax.
func TestNotesOfAnyTotalsAreExactAndAddUpToTheInvoice(t *testing.T) {
	t.Parallel()
	seeded.Check(t, 300, func(r *rapid.T) {
		components := tax.Components{tax.CGST, tax.SGST}
		c := creditable{invoice: &ent.Invoice{Currency: "INR", Supply: &stored.Supply{Components: components}}}
		var bases []tax.Base
		for range rapid.IntRange(1, 4).Draw(r, "lines") {
			amount := money.Money{MinorUnits: rapid.Int64Range(1, 150).Draw(r, "amount"), Currency: "INR"}
			rate := decimal.NewFromInt(rapid.SampledFrom([]int64{0, 5, 18, 28}).Draw(r, "rate"))
			c.invoice.Lines = append(c.invoice.Lines, &stored.InvoiceLine{Amount: amount, TaxPercent: rate})
			c.left = append(c.left, amount.MinorUnits)
			bases = append(bases, tax.Base{Amount: amount, RatePercent: rate})
		}
		invoiceTax := tax.Sum(components.On(bases))

		for remaining := sumOf(c.left) + invoiceTax; remaining > 0; {
			total := rapid.Int64Range(1, min(remaining, 40)).Draw(r, "total")
			note := c.ofTotal(total)
			require.Equal(r, total, note.total())
			require.NotEmpty(r, c.noteLines(note))
			for i, amount := range note.lines {
				require.GreaterOrEqual(r, amount, int64(0))
				require.LessOrEqual(r, amount, c.left[i])
				c.left[i] -= amount
			}
			c.taxesReturned = append(c.taxesReturned, note.taxes...)
			remaining -= total
		}
		require.Zero(r, sumOf(c.left))
		require.Equal(r, invoiceTax, tax.Sum(c.taxesReturned))
	})
}
