package billing

import (
	"context"
	"fmt"
	"strings"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/internal/calendar"
)

// historyInWords names the latest invoices of an account that the caller may see.
func (s *Service) historyInWords(ctx context.Context, status *BillingStatus) (string, error) {
	const named = 10
	invoices, err := s.db.Invoice.Query().Where(invoice.AccountID(status.Account.ID), invoice.IssuedOnNotNil()).
		Order(ent.Desc(invoice.FieldIssuedOn, invoice.FieldID)).Limit(named + 1).All(ctx)
	if err != nil {
		return "", fmt.Errorf("listing the account's invoices: %w", err)
	}
	if len(invoices) == 0 {
		return "You have had no invoices yet.", nil
	}
	var each []string
	for _, inv := range invoices[:min(len(invoices), named)] {
		each = append(each, fmt.Sprintf("%s of %s for %s, %s", *inv.Number, calendar.Words(*inv.IssuedOn), inv.Total().Display(), outcomeInWords(inv)))
	}
	if len(invoices) > named {
		each = append(each, "and earlier ones")
	}
	return "Your latest invoices: " + strings.Join(each, "; ") + ".", nil
}

func outcomeInWords(inv *ent.Invoice) string {
	switch {
	case inv.Status == invoice.StatusUNCOLLECTIBLE:
		return "written off"
	case inv.Status != invoice.StatusISSUED:
		return strings.ToLower(inv.Status.String())
	case inv.DueMinor < inv.TotalMinor:
		return "with " + inv.Due().Display() + " left to pay"
	}
	return "unpaid"
}
