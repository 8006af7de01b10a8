package billing

import (
	"context"
	"encoding/json"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/billingaccount"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
)

const mostStatementLines = 5000

// StatementInput is an account and a stretch of days.
type StatementInput struct {
	AccountID   string
	From, Until *civil.Date
}

// Statement is what a payer came to owe a seller. Balances are what is unpaid less the wallet.
type Statement struct {
	Opening, Closing money.Money
	Sections         []*StatementSection
}

// StatementSection is one account's part.
type StatementSection struct {
	Account          *ent.BillingAccount
	Opening, Closing money.Money
	Lines            []*StatementLine
}

// StatementLine is one event that changed the balance.
type StatementLine struct {
	Date            civil.Date
	Description     string
	Amount, Balance money.Money
}

// Paying from the wallet changes no balance, so it makes no line.
const statementQuery = `
WITH changes AS (
	SELECT min(id) id, posted_on, description,
		sum(amount_minor * ((debit IN ('RECEIVABLE', 'WALLET', 'BONUS'))::int - (credit IN ('RECEIVABLE', 'WALLET', 'BONUS'))::int)) amount
	FROM ledger_entries WHERE account_id = $1 AND posted_on < coalesce($3::date, 'infinity') GROUP BY posting_id, posted_on, description)
SELECT (SELECT coalesce(sum(amount), 0) FROM changes WHERE posted_on < $2::date), (SELECT coalesce(jsonb_agg(line), '[]') FROM (
	SELECT posted_on date, description, amount FROM changes WHERE posted_on >= coalesce($2::date, '-infinity') AND amount <> 0 ORDER BY posted_on, id LIMIT $4) line)`

// Statement covers an account and, for a corporate, those of its circles with the same seller and currency, however they are billed.
func (s *Service) Statement(ctx context.Context, input StatementInput) (*Statement, error) {
	account, err := s.db.BillingAccount.Get(ctx, input.AccountID)
	if err != nil {
		return nil, err
	}
	if input.From != nil && input.Until != nil && !input.Until.After(*input.From) {
		return nil, fault.Invalid("until", "END_BEFORE_START", "must be after from")
	}
	circles, err := s.db.BillingAccount.Query().Where(billingaccount.Family(account.Family), billingaccount.Currency(account.Currency),
		billingaccount.HasPayerWith(tenant.CorporateID(relay.Deref(account.PayerID)))).Order(billingaccount.ByID()).All(ctx)
	if err != nil {
		return nil, err
	}
	zero, room := money.Money{Currency: account.Currency}, mostStatementLines
	whole := &Statement{Opening: zero, Closing: zero}
	for _, member := range append([]*ent.BillingAccount{account}, circles...) {
		section, err := s.section(system.Context(ctx), member, input, room+1)
		if err != nil {
			return nil, err
		}
		if room -= len(section.Lines); room < 0 {
			return nil, fault.OverLimit("statementLines", mostStatementLines, "STATEMENT_TOO_LONG", "a statement has at most {maximum} lines: choose fewer days", mostStatementLines)
		}
		whole.Opening.MinorUnits += section.Opening.MinorUnits
		whole.Closing.MinorUnits += section.Closing.MinorUnits
		whole.Sections = append(whole.Sections, section)
	}
	return whole, nil
}

func (s *Service) section(ctx context.Context, account *ent.BillingAccount, input StatementInput, most int) (*StatementSection, error) {
	var (
		section = &StatementSection{Account: account, Opening: money.Money{Currency: account.Currency}}
		packed  []byte
		changes []struct {
			Date        civil.Date
			Description string
			Amount      int64
		}
	)
	if err := s.db.ScanRow(ctx, statementQuery, []any{account.ID, input.From, input.Until, most}, &section.Opening.MinorUnits, &packed); err != nil {
		return nil, err
	}
	err := json.Unmarshal(packed, &changes)
	section.Closing = section.Opening
	for _, c := range changes {
		section.Closing.MinorUnits += c.Amount
		section.Lines = append(section.Lines, &StatementLine{c.Date, c.Description, money.Money{MinorUnits: c.Amount, Currency: account.Currency}, section.Closing})
	}
	return section, err
}
