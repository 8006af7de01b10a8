package billing

import (
	"cmp"
	"context"
	"crypto/rand"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/billing/tax"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

const rupee = "INR"

// taxed gives lines the rate and the SAC that they lack, and adds them up as an invoice of today would.
func (d *desk) taxed(lines []*stored.InvoiceLine) (*stored.Supply, *pricing.Totals, error) {
	supply := tax.SupplyTo(d.seller, d.account.Details, d.account.PlaceOfSupply, d.account.Sez)
	for _, line := range lines {
		if line.SAC = cmp.Or(line.SAC, d.seller.SAC); supply.UnderBond {
			line.TaxPercent = decimal.Zero
		} else if !line.OwnTax {
			line.TaxPercent = *cmp.Or(d.account.TaxPercent, d.seller.TaxPercent)
		}
	}
	totals, err := pricing.Total(lines, supply.Components, d.account.Currency)
	return supply, totals, err
}

// write puts lines on an invoice that is not issued, with its parties and taxes as they are now. It returns the total.
func (d *desk) write(m *ent.InvoiceMutation, lines []*stored.InvoiceLine) (int64, error) {
	supply, totals, err := d.taxed(lines)
	if err != nil {
		return 0, err
	}
	m.SetSellerDetails(d.seller.Details)
	m.SetPayerDetails(d.account.Details)
	m.SetSupply(supply)
	m.SetLines(lines)
	m.SetTaxes(totals.Taxes)
	m.SetSubtotalMinor(totals.Subtotal.MinorUnits)
	m.SetTotalMinor(totals.Total.MinorUnits)
	return totals.Total.MinorUnits, nil
}

// draft stores an invoice that only its seller sees.
func (d *desk) draft(ctx context.Context, create *ent.InvoiceCreate, lines []*stored.InvoiceLine) (*ent.Invoice, error) {
	if _, err := d.write(create.Mutation(), lines); err != nil {
		return nil, err
	}
	if _, set := create.Mutation().Acceptance(); !set {
		create.SetAcceptance(invoice.AcceptanceNOT_NEEDED)
	}
	return create.SetAccountID(d.account.ID).SetSellerID(d.account.SellerID).SetCurrency(d.account.Currency).SetSandbox(d.account.Sandbox).
		SetStatus(invoice.StatusDRAFT).Save(ctx)
}

// submit issues a draft, or puts it before the seller's approvers. One that a payer waits for, at list prices, needs none.
func (d *desk) submit(ctx context.Context, inv *ent.Invoice, awaited bool) error {
	if *d.seller.InvoicesNeedApproval && !awaited {
		return keep(ctx, inv, inv.Update().SetStatus(invoice.StatusPENDING_APPROVAL).ClearStatusReason())
	}
	return d.issue(ctx, inv)
}

func (d *desk) issue(ctx context.Context, inv *ent.Invoice) error {
	update := inv.Update()
	total, err := d.write(update.Mutation(), inv.Lines)
	if err != nil || total == 0 {
		return cmp.Or[error](err, fault.New(fault.Conflict, "INVOICE_IS_EMPTY", "an invoice for nothing cannot be issued"))
	}
	if d.seller.Details.GSTIN != nil && inv.Currency != rupee { // GST is declared in rupees.
		rate, err := exchange.Rate(ctx, d.db, inv.Currency, rupee, d.today)
		if err != nil {
			return err
		}
		update.SetExchangeRates(append(inv.ExchangeRates, &stored.AppliedRate{From: inv.Currency, To: rupee, Rate: rate}))
	}
	dated, err := d.nextNumber(ctx, "INV", *d.seller.InvoiceTemplate)
	if err != nil {
		return err
	}
	if d.account.CustomerID != nil { // A tenant's people sign in to see theirs.
		update.SetLinkToken(rand.Text())
	}
	if relay.Deref(d.seller.Footer) != "" {
		update.SetFooter(*d.seller.Footer)
	}
	err = keep(ctx, inv, update.SetStatus(invoice.StatusISSUED).ClearStatusReason().SetNillablePayerID(d.account.PayerID).SetNillableCustomerID(d.account.CustomerID).
		SetNumber(dated.number).SetIssuedOn(dated.day).SetFinancialYear(dated.year).SetDueOn(dated.day.AddDays(inv.DueDays)).SetDueMinor(total))
	if err != nil {
		return takenNumber(err, dated.number)
	}
	if err := cmp.Or(d.postSale(ctx, inv, "Invoice "+dated.number, inv.SubtotalMinor, total), d.emitInvoice(ctx, stored.InvoiceIssued, inv)); err != nil {
		return err
	}
	d.issued = append(d.issued, inv.ID)
	if err := d.carryPaymentsOver(ctx, inv); err != nil {
		return err
	}
	return d.drawWholly(ctx, inv)
}

func takenNumber(err error, number string) error {
	if store.IsDuplicate(err) {
		return fault.New(fault.Conflict, "NUMBER_ALREADY_USED", "the number {number} was given out under an earlier template: the seller must choose another", number)
	}
	return err
}

// postSale books what an invoice charges. Negative amounts take that back.
func (d *desk) postSale(ctx context.Context, inv *ent.Invoice, description string, subtotal, total int64) error {
	return d.post(ctx, description, &inv.ID,
		ledger.Move{Debit: stored.Receivable, Credit: stored.Revenue, Amount: subtotal},
		ledger.Move{Debit: stored.Receivable, Credit: stored.Tax, Amount: total - subtotal})
}

// paydown is a change to what has been paid or credited of an invoice. ByBonus and withheld are parts of paid.
type paydown struct{ paid, byBonus, withheld, credited int64 }

// apply also gives an invoice that is settled its status, and the payer the credits that it was for.
func (d *desk) apply(ctx context.Context, inv *ent.Invoice, change paydown) error {
	paid, credited := inv.PaidMinor+change.paid, inv.CreditedMinor+change.credited
	due, before := inv.TotalMinor-credited-paid, inv.Status
	update := inv.Update().SetPaidMinor(paid).AddPaidByBonusMinor(change.byBonus).SetWithheldMinor(min(inv.WithheldMinor+change.withheld, paid)).
		SetCreditedMinor(credited).SetDueMinor(due).ClearStatusReason()
	switch {
	case credited == inv.TotalMinor:
		update.SetStatus(invoice.StatusCREDITED)
	case due == 0:
		update.SetStatus(invoice.StatusPAID).SetPaidAt(*cmp.Or(inv.PaidAt, &d.now))
	default:
		if update.SetStatus(invoice.StatusISSUED).ClearPaidAt(); before == invoice.StatusPAID {
			update.SetReopenedOn(d.today).ClearChargeFailedOn()
		}
	}
	if err := keep(ctx, inv, update); err != nil || inv.Status != invoice.StatusPAID || before == invoice.StatusPAID {
		return err
	}
	return cmp.Or(d.honourInvoice(ctx, inv), d.emitInvoice(ctx, stored.InvoicePaid, inv))
}

// void withdraws an invoice of which nothing has been paid or credited.
func (d *desk) void(ctx context.Context, inv *ent.Invoice, reason string) error {
	if err := cmp.Or(keep(ctx, inv, inv.Update().SetStatus(invoice.StatusVOID).SetStatusReason(reason).SetDueMinor(0)), d.releaseEarnings(ctx, inv)); err != nil || inv.Number == nil {
		return err
	}
	return cmp.Or(d.postSale(ctx, inv, "Invoice "+*inv.Number+" voided", -inv.SubtotalMinor, -inv.TotalMinor), d.emitInvoice(ctx, stored.InvoiceVoided, inv),
		d.tellOfInvoice(ctx, stored.VoidNotice, "", inv, "Invoice "+*inv.Number+" is void", "Nothing is due on it. The reason: "+reason))
}

func (d *desk) writeOff(ctx context.Context, inv *ent.Invoice, reason string) error {
	return cmp.Or(
		d.post(ctx, "Invoice "+*inv.Number+" written off", &inv.ID, ledger.Move{Debit: stored.BadDebt, Credit: stored.Receivable, Amount: inv.DueMinor}),
		keep(ctx, inv, inv.Update().SetStatus(invoice.StatusUNCOLLECTIBLE).SetStatusReason(reason).SetDueMinor(0)))
}

// reinstate undoes a write-off, if there is one.
func (d *desk) reinstate(ctx context.Context, inv *ent.Invoice) error {
	if inv.Status != invoice.StatusUNCOLLECTIBLE {
		return nil
	}
	return cmp.Or(d.apply(ctx, inv, paydown{}),
		d.post(ctx, "Write-off of invoice "+*inv.Number+" undone", &inv.ID, ledger.Move{Debit: stored.Receivable, Credit: stored.BadDebt, Amount: inv.DueMinor}))
}

// unpaid lists the account's invoices on which something is due, the most pressing first.
func (d *desk) unpaid() *ent.InvoiceQuery {
	return d.db.Invoice.Query().Where(invoice.AccountID(d.account.ID), invoice.StatusEQ(invoice.StatusISSUED)).Order(invoice.ByDueOn(), invoice.ByID())
}

// accountOf returns that of an invoice which the caller sees.
func (s *Service) accountOf(ctx context.Context, inv *ent.Invoice) (*ent.BillingAccount, error) {
	accounts, err := relay.Shared(ctx, inv, "accounts", func(ctx context.Context, all []*ent.Invoice) (map[string]*ent.BillingAccount, error) {
		rows, err := s.db.BillingAccount.Query().
			Where(relay.AnyOf(billingaccount.FieldID, relay.Distinct(all, func(i *ent.Invoice) string { return i.AccountID }))).All(system.Context(ctx))
		return relay.Index(rows, (*ent.BillingAccount).NodeID), err
	})
	return accounts[inv.AccountID], err
}

// Overdue reports whether an invoice is unpaid after its last day, by its account's clock.
func (s *Service) Overdue(ctx context.Context, inv *ent.Invoice) (bool, error) {
	account, err := s.accountOf(ctx, inv)
	if err != nil || inv.Status != invoice.StatusISSUED {
		return false, err
	}
	now, err := timeOf(ctx, account)
	return inv.DueOn.Before(civil.DateOf(now)), err
}
