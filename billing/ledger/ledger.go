// Package ledger keeps each account's books by double entry, and checks every stored balance against them.
// Its functions need a system context.
package ledger

import (
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// Move is an amount from one book to another. A negative one goes the other way, and zero is left out.
type Move struct {
	Debit, Credit stored.Book
	Amount        int64
}

// Posting is the moves of one event.
type Posting struct {
	Day         civil.Date
	Description string
	InvoiceID   *string
}

// Post appends the entries. It locks no row: the books are the account's own.
func (p Posting) Post(ctx context.Context, db *store.DB, account *ent.BillingAccount, moves ...Move) error {
	var entries []*ent.LedgerEntryCreate
	postingID := ids.New("entry")
	for _, m := range moves {
		if m.Amount < 0 {
			m = Move{m.Credit, m.Debit, -m.Amount}
		}
		if m.Amount > 0 {
			entries = append(entries, parties.Of(account, db.LedgerEntry.Create()).SetDebit(m.Debit).SetCredit(m.Credit).SetAmountMinor(m.Amount).
				SetPostedOn(p.Day).SetDescription(p.Description).SetPostingID(postingID).SetNillableInvoiceID(p.InvoiceID))
		}
	}
	return db.LedgerEntry.CreateBulk(entries...).Exec(ctx)
}
