package billing

import (
	"cmp"
	"context"

	"cloud.google.com/go/civil"

	"github.com/teleops/teleops/billing/ledger"
	"github.com/teleops/teleops/billing/parties"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// walletChange is signed, in minor units.
type walletChange struct {
	kind              wallettransaction.Kind
	cash, bonus, held int64
	// against is the book on the other side. Where that is cash, the bonus goes against promotion.
	against                      stored.Book
	description                  string
	invoiceID, paymentID, holdID *string
	// postedOn is the day that the ledger gives it. By default that is today.
	postedOn *civil.Date
}

func (d *desk) available() int64 { return Available(d.account).MinorUnits }

// insufficient is the refusal for a wallet that has too little.
func insufficient(required, available money.Money, cause fault.Cause) error {
	refusal := &fault.Error{Code: fault.InsufficientFunds, Cause: cause}
	return refusal.With("required", required.String()).With("available", available.String())
}

// changeWallet is the one way in which a wallet changes.
func (d *desk) changeWallet(ctx context.Context, c walletChange) (*ent.WalletTransaction, error) {
	change := c.cash + c.bonus
	if needed := c.held - change; needed > d.available() {
		required, available := d.money(needed), d.money(d.available())
		return nil, insufficient(required, available, fault.Because("NOT_ENOUGH_IN_WALLET", "this needs {required}, and the wallet has {available} available", required, available))
	}
	if _, err := money.FromMajor(d.money(d.account.WalletMinor+change).Amount(), d.account.Currency); err != nil {
		return nil, fault.New(fault.LimitExceeded, "WALLET_TOO_LARGE", "a wallet's balance {cause}", err)
	}
	bonusAgainst := c.against
	if c.against == stored.Cash {
		bonusAgainst = stored.Promotion
	}
	var sequence int
	err := cmp.Or(
		d.db.ScanRow(ctx, "SELECT coalesce(max(sequence), 0) + 1 FROM wallet_transactions WHERE account_id = $1", []any{d.account.ID}, &sequence),
		keep(ctx, d.account, d.account.Update().AddWalletMinor(change).AddBonusMinor(c.bonus).AddHeldMinor(c.held)),
		d.postOn(ctx, *cmp.Or(c.postedOn, &d.today), c.description, c.invoiceID,
			ledger.Move{Debit: c.against, Credit: stored.Wallet, Amount: c.cash},
			ledger.Move{Debit: bonusAgainst, Credit: stored.Bonus, Amount: c.bonus},
			ledger.Move{Debit: stored.HoldOffset, Credit: stored.OnHold, Amount: c.held}))
	if err != nil {
		return nil, err
	}
	return parties.Of(d.account, d.db.WalletTransaction.Create()).SetKind(c.kind).SetSequence(sequence).SetDescription(c.description).
		SetAmountMinor(change).SetBonusMinor(c.bonus).SetHeldMinor(c.held).SetBalanceAfterMinor(d.account.WalletMinor).SetAvailableAfterMinor(d.available()).
		SetNillableInvoiceID(c.invoiceID).SetNillablePaymentID(c.paymentID).SetNillableHoldID(c.holdID).Save(ctx)
}

func (d *desk) cash() int64 { return d.account.WalletMinor - d.account.BonusMinor }

// spending takes cash before bonus, so that a bonus is earned only by staying.
func (d *desk) spending(kind wallettransaction.Kind, amount int64, against stored.Book, description string) walletChange {
	cash := min(amount, d.cash())
	return walletChange{kind: kind, cash: -cash, bonus: cash - amount, against: against, description: description}
}

func (d *desk) draw(ctx context.Context, inv *ent.Invoice, amount int64) error {
	change := d.spending(wallettransaction.KindDEBIT, amount, stored.Receivable, "Invoice "+*inv.Number+" paid from the wallet")
	change.invoiceID = &inv.ID
	if _, err := d.changeWallet(ctx, change); err != nil {
		return err
	}
	return d.apply(ctx, inv, paydown{paid: amount, byBonus: -change.bonus})
}

func (d *desk) drawWholly(ctx context.Context, inv *ent.Invoice) error {
	if inv.DueMinor == 0 || inv.DueMinor > d.available() || awaitsPayer(inv) {
		return nil
	}
	return d.draw(ctx, inv, inv.DueMinor)
}

// payArrears pays each unpaid invoice that the wallet covers.
func (d *desk) payArrears(ctx context.Context) error {
	if d.available() == 0 {
		return nil
	}
	invoices, err := d.unpaid().All(ctx)
	for _, inv := range invoices {
		if err == nil {
			err = d.drawWholly(ctx, inv)
		}
	}
	return err
}

// WalletInput is an amount to move in a wallet.
type WalletInput struct {
	Keyed
	AccountID   string
	Amount      *money.Input
	Description string `validate:"line,max=500"`
}

// DebitWalletInput may name a hold, which is released first.
type DebitWalletInput struct {
	WalletInput
	HoldID *string
}

// ReleaseHoldInput names a hold.
type ReleaseHoldInput struct {
	Keyed
	HoldID string
}

func (s *Service) moveInWallet(ctx context.Context, input WalletInput,
	change func(ctx context.Context, d *desk, amount int64) (walletChange, error),
) (*ent.WalletTransaction, error) {
	return onceAtDesk(ctx, s, input, input.AccountID, cashier, func(ctx context.Context, d *desk) (*ent.WalletTransaction, error) {
		faults := validate.Struct(input)
		amount := d.amountOf(input.Amount, &faults)
		if err := faults.Err(); err != nil {
			return nil, err
		}
		c, err := change(ctx, d, amount)
		if err != nil {
			return nil, err
		}
		return d.changeWallet(ctx, c)
	})
}

// DebitWallet takes money with no invoice.
func (s *Service) DebitWallet(ctx context.Context, input DebitWalletInput) (*ent.WalletTransaction, error) {
	return s.moveInWallet(ctx, input.WalletInput, func(ctx context.Context, d *desk, amount int64) (_ walletChange, err error) {
		if input.HoldID != nil {
			_, err = d.release(ctx, *input.HoldID)
		}
		return d.spending(wallettransaction.KindDEBIT, amount, stored.Debits, input.Description), err
	})
}

// HoldInWallet sets money aside, so that no invoice draws on it.
func (s *Service) HoldInWallet(ctx context.Context, input WalletInput) (*ent.WalletTransaction, error) {
	return s.moveInWallet(ctx, input, func(_ context.Context, _ *desk, amount int64) (walletChange, error) {
		return walletChange{kind: wallettransaction.KindHOLD, held: amount, description: input.Description}, nil
	})
}

// ReleaseHold makes the money available again.
func (s *Service) ReleaseHold(ctx context.Context, input ReleaseHoldInput) (*ent.WalletTransaction, error) {
	hold, err := s.db.WalletTransaction.Get(ctx, input.HoldID)
	if err != nil {
		return nil, err
	}
	return onceAtDesk(ctx, s, input, hold.AccountID, cashier, func(ctx context.Context, d *desk) (*ent.WalletTransaction, error) { return d.release(ctx, hold.ID) })
}

func (d *desk) release(ctx context.Context, holdID string) (*ent.WalletTransaction, error) {
	hold, err := d.db.WalletTransaction.Query().Where(wallettransaction.AccountID(d.account.ID), wallettransaction.ID(holdID), openHold).Only(ctx)
	if ent.IsNotFound(err) {
		return nil, errHoldNotOpen()
	}
	if err != nil {
		return nil, err
	}
	return d.changeWallet(ctx, walletChange{kind: wallettransaction.KindRELEASE, held: -hold.HeldMinor, description: hold.Description, holdID: &hold.ID})
}

// RefundWallet records money that the seller has paid back. The same share of the bonus lapses.
func (s *Service) RefundWallet(ctx context.Context, input WalletInput) (*ent.WalletTransaction, error) {
	return s.moveInWallet(ctx, input, func(ctx context.Context, d *desk, amount int64) (walletChange, error) {
		if amount > d.cash() {
			required, cash := d.money(amount), d.money(d.cash())
			return walletChange{}, insufficient(required, cash, fault.Because("NOT_ENOUGH_CASH_IN_WALLET", "this needs {required}, and the wallet has {available} that is not a bonus", required, cash))
		}
		return walletChange{
			kind: wallettransaction.KindREFUND, cash: -amount, bonus: -money.Share(d.account.BonusMinor, amount, d.cash()), against: stored.Cash, description: input.Description,
		}, viewer.RequireToSpend(ctx, permission.PaymentsManage, d.money(amount))
	})
}

// AdjustWallet corrects a balance. Its amount may be negative.
func (s *Service) AdjustWallet(ctx context.Context, input WalletInput) (*ent.WalletTransaction, error) {
	size := input
	size.Amount = &money.Input{Amount: input.Amount.Amount.Abs(), Currency: input.Amount.Currency}
	return s.moveInWallet(ctx, size, func(ctx context.Context, d *desk, amount int64) (walletChange, error) {
		if input.Amount.Amount.IsNegative() {
			return d.spending(wallettransaction.KindADJUSTMENT, amount, stored.Adjustments, input.Description), nil
		}
		return walletChange{kind: wallettransaction.KindADJUSTMENT, cash: amount, against: stored.Adjustments, description: input.Description},
			viewer.RequireToSpend(ctx, permission.PaymentsManage, d.money(amount))
	})
}
