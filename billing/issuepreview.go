package billing

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/notify/notices"
	"github.com/teleops/teleops/schema/stored"
)

// IssuePreview is an invoice as it would be issued now. A draft's stored figures are those of when it was last saved.
type IssuePreview struct {
	SellerDetails, PayerDetails *stored.Party
	Supply                      *stored.Supply
	Lines                       []*stored.InvoiceLine
	Taxes                       []*stored.TaxLine
	Subtotal, Total             money.Money
	NeedsApproval               bool
	ReachesPayer                bool
}

// IssuePreview returns nil unless the invoice is a draft or waits for approval.
func (s *Service) IssuePreview(ctx context.Context, inv *ent.Invoice) (*IssuePreview, error) {
	if !isUnissued(inv) {
		return nil, nil //nolint:nilnil // Null is the answer.
	}
	ctx = system.Context(ctx)
	d, err := s.deskOfInvoice(ctx, inv)
	if err != nil {
		return nil, err
	}
	return d.previewIssue(ctx, copyLines(inv.Lines), *d.seller.InvoicesNeedApproval && inv.Status == invoice.StatusDRAFT)
}

func isUnissued(inv *ent.Invoice) bool {
	return inv.Status == invoice.StatusDRAFT || inv.Status == invoice.StatusPENDING_APPROVAL
}

// ReissuePreview returns the replacement that reissueInvoice would make, or nil if the caller cannot run that.
func (s *Service) ReissuePreview(ctx context.Context, inv *ent.Invoice) (*IssuePreview, error) {
	available, err := s.InvoiceActions(ctx, inv)
	if err != nil || !slices.Contains(available, "reissueInvoice") {
		return nil, err
	}
	ctx = system.Context(ctx)
	d, err := s.deskOfInvoice(ctx, inv)
	if err != nil {
		return nil, err
	}
	plan, err := d.planReissue(ctx, inv)
	if err != nil {
		return nil, err
	}
	return d.previewIssue(ctx, plan.lines, *d.seller.InvoicesNeedApproval && !plan.skipsApproval)
}

// deskOfInvoice opens a desk with no lock. It needs a system context.
func (s *Service) deskOfInvoice(ctx context.Context, inv *ent.Invoice) (*desk, error) {
	account, err := s.accountOf(ctx, inv)
	if err != nil {
		return nil, err
	}
	return s.look(ctx, account)
}

// copyLines lets lines be taxed anew without changing those of the invoice.
func copyLines(lines []*stored.InvoiceLine) []*stored.InvoiceLine {
	copies := make([]*stored.InvoiceLine, len(lines))
	for i, line := range lines {
		copies[i] = new(*line)
	}
	return copies
}

func (d *desk) previewIssue(ctx context.Context, lines []*stored.InvoiceLine, needsApproval bool) (*IssuePreview, error) {
	supply, totals, err := d.taxed(lines)
	if err != nil {
		return nil, err
	}
	reachesPayer, err := d.invoicesReachPayer(ctx)
	if err != nil {
		return nil, err
	}
	return &IssuePreview{
		SellerDetails: d.seller.Details,
		PayerDetails:  d.account.Details,
		Supply:        supply,
		Lines:         lines,
		Taxes:         totals.Taxes,
		Subtotal:      totals.Subtotal,
		Total:         totals.Total,
		NeedsApproval: needsApproval,
		ReachesPayer:  reachesPayer,
	}, nil
}

// invoicesReachPayer reports whether an invoice would be sent to anybody. A sandbox's never is.
func (d *desk) invoicesReachPayer(ctx context.Context) (bool, error) {
	if d.account.Sandbox {
		return false, nil
	}
	to, err := d.audienceOf(ctx, d.account, d.seller)
	if err != nil {
		return false, fmt.Errorf("find who gets the account's invoices: %w", err)
	}
	return d.notices.Reaches(ctx, notices.Notice{Kind: stored.InvoiceNotice, SenderID: d.account.SellerID, To: to})
}
