package billing

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/stored"
)

// creditable is what an invoice's credit notes have left to credit. Its methods do no I/O.
type creditable struct {
	invoice *ent.Invoice
	// left is what is left of each line, before tax.
	left []int64
	// taxesReturned has the tax lines of all the earlier credit notes.
	taxesReturned []*stored.TaxLine
}

// creditAmounts is the figures of a credit note that is still to be issued.
type creditAmounts struct {
	// lines has what is taken off each of the invoice's lines, before tax.
	lines []int64
	taxes []*stored.TaxLine
}

func (c creditAmounts) subtotal() int64 { return sumOf(c.lines) }

func (c creditAmounts) total() int64 { return c.subtotal() + tax.Sum(c.taxes) }

func sumOf(amounts []int64) int64 {
	var sum int64
	for _, amount := range amounts {
		sum += amount
	}
	return sum
}

func loadCreditable(ctx context.Context, inv *ent.Invoice) (creditable, error) {
	notes, err := inv.QueryCreditNotes().All(ctx)
	if err != nil {
		return creditable{}, fmt.Errorf("load the credit notes of %s: %w", inv.ID, err)
	}
	c := creditable{invoice: inv, left: make([]int64, len(inv.Lines))}
	for i, line := range inv.Lines {
		c.left[i] = line.Amount.MinorUnits
	}
	for _, note := range notes {
		for _, line := range note.Lines {
			c.left[line.Line-1] -= line.Amount.MinorUnits
		}
		c.taxesReturned = append(c.taxesReturned, note.Taxes...)
	}
	return c, nil
}

// ofLines takes amounts off the lines. It rounds the tax on all that will then have been credited, and subtracts what
// earlier notes returned. So credit notes that cover an invoice give back exactly its tax, however they split it.
func (c creditable) ofLines(amounts []int64) creditAmounts {
	bases := make([]tax.Base, len(c.invoice.Lines))
	for i, line := range c.invoice.Lines {
		bases[i] = tax.Base{Amount: line.Amount, RatePercent: line.TaxPercent}
		bases[i].Amount.MinorUnits += amounts[i] - c.left[i]
	}
	taxes := tax.Components(c.invoice.Supply.Components).On(bases)
	for _, line := range taxes {
		for _, earlier := range c.taxesReturned {
			if isSameTax(line, earlier) {
				line.Taxable.MinorUnits -= earlier.Taxable.MinorUnits
				line.Amount.MinorUnits -= earlier.Amount.MinorUnits
			}
		}
		// A note from ofTotal may have returned a minor unit of tax early.
		line.Amount.MinorUnits = max(line.Amount.MinorUnits, 0)
	}
	taxes = slices.DeleteFunc(taxes, func(line *stored.TaxLine) bool { return line.Taxable.MinorUnits == 0 })
	return creditAmounts{lines: amounts, taxes: taxes}
}

func isSameTax(a, b *stored.TaxLine) bool {
	return a.Name == b.Name && a.RatePercent.Equal(b.RatePercent)
}

// ofTotal spreads an amount with tax over the lines, in proportion, so that the note comes to exactly that amount.
//
// Rounded taxes rise in steps, so some totals are the sum of no value and its tax. For those, the note has the tax of the
// next value up, and the difference comes off the value. That keeps CGST and SGST equal, as the GST portal requires.
func (c creditable) ofTotal(total int64) creditAmounts {
	subtotal := sort.Search(int(sumOf(c.left)), func(subtotal int) bool {
		return c.ofLines(c.spread(int64(subtotal))).total() >= total
	})
	amounts := c.ofLines(c.spread(int64(subtotal)))
	excess := max(amounts.total()-total, 0)
	for i := range amounts.lines {
		cut := min(excess, amounts.lines[i])
		amounts.lines[i] -= cut
		excess -= cut
		for _, line := range amounts.taxes {
			if c.isTaxOfLine(line, i) {
				line.Taxable.MinorUnits -= cut
			}
		}
	}
	// Only a note of a few minor units has too little value to bear the difference.
	for _, line := range amounts.taxes {
		cut := min(excess, line.Amount.MinorUnits)
		line.Amount.MinorUnits -= cut
		excess -= cut
	}
	return amounts
}

// isTaxOfLine reports whether a tax is a component of the rate of the invoice's line with that index.
func (c creditable) isTaxOfLine(t *stored.TaxLine, index int) bool {
	line := c.invoice.Lines[index]
	components := tax.Components(c.invoice.Supply.Components).On([]tax.Base{{Amount: line.Amount, RatePercent: line.TaxPercent}})
	return slices.ContainsFunc(components, func(component *stored.TaxLine) bool { return isSameTax(component, t) })
}

// spread splits an amount among the lines, in proportion to what is left of each.
func (c creditable) spread(amount int64) []int64 {
	whole := max(sumOf(c.left), 1)
	amounts := make([]int64, len(c.left))
	var before int64
	for i, left := range c.left {
		amounts[i] = money.Share(amount, before+left, whole) - money.Share(amount, before, whole)
		before += left
	}
	return amounts
}

// noteLines returns the lines that a credit note shows: those that it takes something off, and one for a tax that has no other.
func (c creditable) noteLines(amounts creditAmounts) []*stored.CreditLine {
	shown := make([]bool, len(amounts.lines))
	for i, amount := range amounts.lines {
		shown[i] = amount > 0
	}
	for _, t := range amounts.taxes {
		if t.Taxable.MinorUnits > 0 {
			continue
		}
		for i := range shown {
			if c.isTaxOfLine(t, i) {
				shown[i] = true
				break
			}
		}
	}
	var lines []*stored.CreditLine
	for i, line := range c.invoice.Lines {
		if shown[i] {
			amount := money.Money{MinorUnits: amounts.lines[i], Currency: c.invoice.Currency}
			lines = append(lines, &stored.CreditLine{Line: i + 1, Description: line.Description, SAC: line.SAC, Amount: amount, TaxPercent: line.TaxPercent})
		}
	}
	return lines
}
