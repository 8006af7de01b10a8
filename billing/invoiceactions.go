package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/predicate"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
)

// invoiceStep is one thing that a person can do to an invoice. Payments and credit notes move it too; see desk.apply.
type invoiceStep struct {
	mutation string
	by       role
	from     []invoice.Status
	// done completes "it can be".
	done string
	// checks are what else must hold, whatever the input.
	checks []actions.Check[invoiceRecord]
}

// invoiceRecord is an invoice with the means to look up what its checks need. Each lookup is made once for a list's rows.
type invoiceRecord struct {
	*ent.Invoice
	service *Service
}

func statuses(all ...invoice.Status) []invoice.Status { return all }

func checks(all ...actions.Check[invoiceRecord]) []actions.Check[invoiceRecord] { return all }

var (
	claiming  = role{payer: permission.BillingPay, customer: true}
	answering = role{payer: permission.BillingApprove}

	whenDraft   = statuses(invoice.StatusDRAFT)
	whenPending = statuses(invoice.StatusPENDING_APPROVAL)
	whenIssued  = statuses(invoice.StatusISSUED)
)

// invoiceSteps is an invoice's whole lifecycle. The mutations enforce it, and availableActions reads it.
var invoiceSteps = []invoiceStep{
	{"updateInvoice", managing, whenDraft, "changed or deleted", checks(requireOneOff)},
	{"deleteInvoice", managing, whenDraft, "changed or deleted", checks(requireOneOff)},
	{"issueInvoice", managing, whenDraft, "issued", nil},
	{"approveInvoice", approving, whenPending, "approved or sent back", checks(requireWithinApprovalLimit)},
	{"sendBackInvoice", approving, whenPending, "approved or sent back", nil},
	{"sendInvoice", serving, statuses(invoice.StatusDRAFT, invoice.StatusISSUED, invoice.StatusPAID), "sent", checks(requireMayIssueDraft, requireCustomerAddress)},
	{"recordPayment", collecting, statuses(invoice.StatusISSUED, invoice.StatusUNCOLLECTIBLE), "paid", nil},
	{"issueCreditNote", managing, statuses(invoice.StatusISSUED, invoice.StatusPAID), "credited", nil},
	{"voidInvoice", managing, statuses(invoice.StatusDRAFT, invoice.StatusPENDING_APPROVAL, invoice.StatusISSUED), "voided", checks(requireNothingPaid)},
	{"writeOffInvoice", managing, whenIssued, "written off", nil},
	{"reissueInvoice", managing, statuses(invoice.StatusISSUED, invoice.StatusPAID, invoice.StatusVOID), "reissued", checks(requireReplaceable, requireNoPaymentUnderWay)},
	{"acceptInvoice", answering, whenIssued, "accepted or disputed", checks(requireOpenQuestion, requireWithinApprovalLimit)},
	{"disputeInvoice", answering, whenIssued, "accepted or disputed", checks(requireOpenQuestion)},
	{"claimPayment", claiming, whenIssued, "paid", checks(requireAccepted, requireNoClaim)},
	{"startCheckout", payingOnline, whenIssued, "paid", checks(requireGateway, requireAccepted, requireSomethingToSend, requireNoPaymentUnderWay)},
}

// requireState is the part of a step's check that is not about the caller's side and permission.
func (step invoiceStep) requireState(ctx context.Context, inv invoiceRecord) error {
	if !slices.Contains(step.from, inv.Status) {
		return fault.New(fault.Conflict, "INVOICE_STATUS_WRONG", "the invoice is {status}, and can be {step} only when it is {allowed}",
			inv.Status, step.done, fault.OneOf(step.from)).With("status", inv.Status)
	}
	return actions.All(step.checks...)(ctx, inv)
}

func (step invoiceStep) requireRole(ctx context.Context, inv invoiceRecord) error {
	access, err := inv.access(ctx)
	if err != nil {
		return err
	}
	return step.by.allow(ctx, access)
}

// InvoiceActions returns the mutations that the caller can run on an invoice now.
func (s *Service) InvoiceActions(ctx context.Context, inv *ent.Invoice) ([]string, error) {
	table := make(actions.Table[invoiceRecord], len(invoiceSteps))
	for i, step := range invoiceSteps {
		table[i] = actions.Action[invoiceRecord]{Mutation: step.mutation, Check: actions.All(step.requireRole, step.requireState)}
	}
	return table.Available(ctx, invoiceRecord{inv, s})
}

// onInvoice runs a mutation's work on an invoice, as it is under its account's lock, if invoiceSteps allows that.
func onInvoice[T any](ctx context.Context, s *Service, id, mutation string, work func(context.Context, *desk, *ent.Invoice) (T, error)) (none T, err error) {
	at := slices.IndexFunc(invoiceSteps, func(step invoiceStep) bool { return step.mutation == mutation })
	if at < 0 {
		return none, fmt.Errorf("an invoice has no step %s", mutation)
	}
	step := invoiceSteps[at]
	seen, err := s.db.Invoice.Get(ctx, id)
	if err != nil {
		return none, err
	}
	return atDesk(ctx, s, seen.AccountID, step.by, func(ctx context.Context, d *desk) (T, error) {
		inv, err := s.db.Invoice.Get(ctx, id)
		if err != nil {
			return none, err
		}
		if err := step.requireState(ctx, invoiceRecord{inv, s}); err != nil {
			return none, err
		}
		return work(ctx, d, inv)
	})
}

func (inv invoiceRecord) access(ctx context.Context) (accountAccess, error) {
	return accessTo(ctx, inv.service, inv.Invoice, func(row *ent.Invoice) string { return row.AccountID })
}

// accessTo returns the access to a row's account, which it loads once for all the rows of a list.
func accessTo[T relay.Row[T]](ctx context.Context, s *Service, row T, accountID func(T) string) (accountAccess, error) {
	byID, err := relay.Shared(ctx, row, "account access", func(ctx context.Context, rows []T) (map[string]accountAccess, error) {
		return s.loadAccountAccess(ctx, relay.Distinct(rows, accountID))
	})
	return byID[accountID(row)], err
}

// meets reports whether the invoice meets a condition in the database. The name tells one condition from another.
func (inv invoiceRecord) meets(ctx context.Context, name string, condition predicate.Invoice) (bool, error) {
	matching, err := relay.Shared(ctx, inv.Invoice, name, func(ctx context.Context, all []*ent.Invoice) ([]string, error) {
		return inv.service.db.Invoice.Query().Where(relay.AnyOf(invoice.FieldID, relay.Distinct(all, (*ent.Invoice).NodeID)), condition).IDs(system.Context(ctx))
	})
	return slices.Contains(matching, inv.ID), err
}

func requireOneOff(_ context.Context, inv invoiceRecord) error {
	if inv.Origin != invoice.OriginONE_OFF {
		return fault.New(fault.Conflict, "DRAFT_IS_GENERATED", "this draft follows from a subscription or from approved work: issue it or void it")
	}
	return nil
}

func requireWithinApprovalLimit(ctx context.Context, inv invoiceRecord) error {
	return viewer.RequireToSpend(ctx, permission.BillingApprove, money.Money{MinorUnits: inv.TotalMinor - inv.CreditedMinor, Currency: inv.Currency})
}

// requireMayIssueDraft keeps a point of sale from issuing another's draft by sending it.
func requireMayIssueDraft(ctx context.Context, inv invoiceRecord) error {
	if inv.Number != nil {
		return nil
	}
	_, err := managing.require(ctx)
	return err
}

// requireCustomerAddress passes for a tenant, whose invoices go to its Super Admins, and for a sandbox, whose invoices go nowhere.
func requireCustomerAddress(ctx context.Context, inv invoiceRecord) error {
	access, err := inv.access(ctx)
	if err != nil {
		return err
	}
	account, customer := access.account, access.account.Edges.Customer
	if customer == nil || account.Sandbox || len(account.Contacts)+len(account.ContactPhones) > 0 {
		return nil
	}
	for _, address := range []*string{account.Details.Email, account.Details.Phone, customer.Email, customer.Phone} {
		if relay.Deref(address) != "" {
			return nil
		}
	}
	return errNoRecipient()
}

func errNoRecipient() error {
	return fault.New(fault.Conflict, "INVOICE_HAS_NO_RECIPIENT", "the invoice has nobody to go to: give its customer a mail address or a phone number")
}

func requireNothingPaid(_ context.Context, inv invoiceRecord) error {
	if inv.PaidMinor+inv.CreditedMinor > 0 {
		return fault.New(fault.Conflict, "INVOICE_HAS_PAYMENTS", "part of the invoice has been paid or credited: issue a credit note for the rest").With("next", "issueCreditNote")
	}
	return nil
}

func requireReplaceable(ctx context.Context, inv invoiceRecord) error {
	replaced, err := inv.meets(ctx, "replaced", invoice.HasReplacements())
	if err != nil {
		return err
	}
	if replaced {
		return fault.New(fault.Conflict, "INVOICE_ALREADY_REISSUED", "the invoice has been reissued already")
	}
	if inv.Status == invoice.StatusVOID && inv.Origin == invoice.OriginWORK {
		return fault.New(fault.Conflict, "VOID_WORK_IS_PENDING", "the work of a void invoice waits for a new one: invoice the account's earnings").With("next", "invoiceEarnings")
	}
	access, err := inv.access(ctx)
	if err != nil {
		return err
	}
	if access.account.BilledToID != nil {
		return errConsolidated("invoiceID")
	}
	if access.account.Currency != inv.Currency {
		return fault.New(fault.Conflict, "INVOICE_CURRENCY_OUTDATED", "the invoice is in {invoiceCurrency}, and its account is now in {accountCurrency}", inv.Currency, access.account.Currency)
	}
	return nil
}

func requireNoPaymentUnderWay(ctx context.Context, inv invoiceRecord) error {
	waiting, err := inv.meets(ctx, "being paid", beingPaid)
	if err != nil {
		return err
	}
	if waiting {
		return errBeingPaid()
	}
	return nil
}

func requireOpenQuestion(_ context.Context, inv invoiceRecord) error {
	if awaitsPayer(inv.Invoice) {
		return nil
	}
	return fault.New(fault.Conflict, "INVOICE_ACCEPTANCE_WRONG", "the invoice's acceptance is {acceptance}", inv.Acceptance).With("acceptance", inv.Acceptance)
}

func requireAccepted(_ context.Context, inv invoiceRecord) error {
	if awaitsPayer(inv.Invoice) {
		return errNotAccepted()
	}
	return nil
}

func requireNoClaim(ctx context.Context, inv invoiceRecord) error {
	claimed, err := inv.meets(ctx, "claimed", invoice.Not(unclaimed))
	if err != nil {
		return err
	}
	if claimed {
		return fault.At(fault.Conflict, "invoiceID", "CLAIM_WAITING", "has a claim already, which the seller must decide on first")
	}
	return nil
}

func requireSomethingToSend(ctx context.Context, inv invoiceRecord) error {
	access, err := inv.access(ctx)
	if err != nil {
		return err
	}
	if toPay(access.account, inv.Invoice).Amount.MinorUnits == 0 {
		return errAllWithheld()
	}
	return nil
}

// gatewayScope is all of an account that decides which gateways serve it.
type gatewayScope struct {
	sellerID, currency, country string
	sandbox                     bool
}

func requireGateway(ctx context.Context, inv invoiceRecord) error {
	access, err := inv.access(ctx)
	if err != nil {
		return err
	}
	account := access.account
	scope := gatewayScope{account.SellerID, account.Currency, relay.Deref(account.Details.Country), account.Sandbox}
	usable, err := relay.Shared(ctx, inv.Invoice, scope, func(ctx context.Context, _ []*ent.Invoice) ([]*ent.PaymentGateway, error) {
		return (&desk{Service: inv.service, account: account}).gatewaysFor(system.Context(ctx))
	})
	if err != nil {
		return err
	}
	if len(usable) == 0 {
		return errNoOnlinePayments()
	}
	return nil
}
