package billing

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/billing/exchange"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/creditgrant"
	"github.com/teleops/teleops/ent/credittransaction"
	"github.com/teleops/teleops/ent/invoice"
	"github.com/teleops/teleops/ent/wallettransaction"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// walletRate returns the rate at which the wallet goes to another currency. If the last invoice was converted from that
// currency, it is the inverse of that invoice's rate, so that days which were paid for stay paid for. Otherwise it is today's.
func (d *desk) walletRate(ctx context.Context, currency string) (decimal.Decimal, error) {
	const digits = 12
	last, err := d.db.Invoice.Query().Where(invoice.AccountID(d.account.ID), invoice.OriginEQ(invoice.OriginSUBSCRIPTION), invoice.IssuedOnNotNil()).
		Order(ent.Desc(invoice.FieldID)).First(ctx)
	if ent.MaskNotFound(err) != nil {
		return decimal.Zero, fmt.Errorf("reading the last invoice: %w", err)
	}
	if last != nil {
		for _, applied := range last.ExchangeRates {
			if applied.From == currency && applied.To == d.account.Currency {
				return decimal.NewFromInt(1).DivRound(applied.Rate, digits), nil
			}
		}
	}
	return exchange.Rate(ctx, d.db, d.account.Currency, currency, d.today)
}

// moveWallet empties the wallet into the successor's, where a bonus stays a bonus. It returns what the
// old currency's smallest coin is worth in the new one's minor units, or 0 if the wallet was empty.
func (d *desk) moveWallet(ctx context.Context, next *desk) (int64, error) {
	if d.account.WalletMinor == 0 {
		return 0, nil
	}
	rate, err := d.walletRate(ctx, next.account.Currency)
	if err != nil {
		return 0, err
	}
	var converted [3]int64
	for i, minorUnits := range []int64{d.cash(), d.account.BonusMinor, 1} {
		amount, err := money.Round(d.money(minorUnits).Amount().Mul(rate), next.account.Currency)
		if err != nil {
			return 0, err
		}
		converted[i] = amount.MinorUnits
	}
	cash, bonus, coin := converted[0], converted[1], converted[2]

	arrival := walletChange{
		kind: wallettransaction.KindADJUSTMENT, cash: cash, bonus: bonus, against: stored.Adjustments,
		description: d.money(d.account.WalletMinor).Display() + " moved from account " + d.account.Code,
	}
	departure := walletChange{
		kind: wallettransaction.KindADJUSTMENT, cash: -d.cash(), bonus: -d.account.BonusMinor, against: stored.Adjustments,
		description: "Moved to account " + next.account.Code + " as " + next.money(cash+bonus).Display(),
	}
	if _, err := d.changeWallet(ctx, departure); err != nil {
		return 0, err
	}
	if _, err := next.changeWallet(ctx, arrival); err != nil {
		return 0, err
	}
	return max(coin, 1), nil
}

// makeUpForRounding adds to the wallet what it lacks for the new invoices, if that is no more than rounding in
// the old currency has lost. Otherwise a prepaid subscriber who had paid in full would be cut off for a few paise.
func (d *desk) makeUpForRounding(ctx context.Context, coin int64) error {
	// A line, and each of two taxes, can be off by half a coin.
	const mostCoins = 2
	unpaid, err := d.unpaid().Where(invoice.IDIn(d.issued...)).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the new invoices: %w", err)
	}
	shortfall := -d.available()
	for _, inv := range unpaid {
		shortfall += inv.DueMinor
	}
	if shortfall <= 0 || shortfall > mostCoins*coin {
		return nil
	}
	_, err = d.changeWallet(ctx, walletChange{
		kind: wallettransaction.KindADJUSTMENT, cash: shortfall, against: stored.Adjustments, description: "Rounding in the change of currency",
	})
	return err
}

// moveCredits gives the successor the credits that are left, with the same expiry.
func (d *desk) moveCredits(ctx context.Context, next *desk) error {
	grants, err := d.db.CreditGrant.Query().Where(creditgrant.AccountID(d.account.ID), relay.Holds("remaining > 0")).Order(creditgrant.ByID()).All(ctx)
	if err != nil {
		return fmt.Errorf("listing the account's credits: %w", err)
	}
	for _, g := range grants {
		moved := &ent.CreditGrant{Type: g.Type, Channel: g.Channel, Source: g.Source, Quantity: g.Remaining, ExpiresOn: g.ExpiresOn}
		if _, err := next.purse().Grant(ctx, moved, "Moved from account "+d.account.Code); err != nil {
			return err
		}
		if err := d.purse().Take(ctx, g, credittransaction.KindWITHDRAW, g.Remaining, new("Moved to account "+next.account.Code)); err != nil {
			return err
		}
	}
	return nil
}
