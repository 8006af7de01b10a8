package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
)

// WalletTransaction is append-only.
type WalletTransaction struct{ ent.Schema }

func (WalletTransaction) Mixin() []ent.Mixin {
	return []ent.Mixin{record("wallettx", access.Rule{Read: sellerAndPayer}), ofAccount{list: "wallet_transactions"}}
}

func (WalletTransaction) Fields() []ent.Field {
	return []ent.Field{
		enum("kind", "What changed a wallet.", []choice{
			{"TOP_UP", "Money came in, with any bonus that it earned."},
			{"DEBIT", "It paid an invoice, or the seller took from it."},
			{"HOLD", "Money was set aside."},
			{"RELEASE", "A hold ended."},
			{"REFUND", "Money was paid back, and some bonus lapsed with it."},
			{"ADJUSTMENT", "The seller corrected the balance."},
			{"CREDIT", "What had paid an invoice came back."},
		}),
		// Ids order by the clock of whichever server made them. This is the order in which they happened.
		field.Int("sequence").Immutable().Annotations(entgql.OrderField("SEQUENCE")).Comment("Its place among its account's, from 1."),
		currency("The currency of its amounts."),
		amount("amount", "The change to the balance, which is negative when money left. Zero for a hold and a release."),
		amount("bonus", "The part of that change that is bonus."),
		amount("held", "The change to what is held."),
		amount("balance_after", "The balance after it."),
		amount("available_after", "The balance less what is held, after it."),
		line("description", 500, "What it was for."),
		optionalRef("invoice_id"),
		optionalRef("payment_id"),
		optionalRef("hold_id"),
	}
}

func (WalletTransaction) Edges() []ent.Edge {
	return []ent.Edge{
		link("invoice", Invoice.Type, "The invoice that it paid, or that was credited.", filter),
		link("payment", Payment.Type, "The payment that it came from."),
		many("releases", WalletTransaction.Type, "The release that ended a hold. Empty while the hold stands."),
		edge.From("hold", WalletTransaction.Type).Ref("releases").Field("hold_id").Unique().Immutable().Comment("The hold that a release ended."),
	}
}

func (WalletTransaction) Indexes() []ent.Index {
	return []ent.Index{index.Fields("account_id", "sequence").Unique(), index.Fields("hold_id").Unique()}
}

func (WalletTransaction) Annotations() []schema.Annotation {
	return node("One change to a wallet.", "walletTransactions", "Those of the accounts that you see.")
}

// LedgerEntry is append-only. One row has both sides, so no entry can be out of balance.
type LedgerEntry struct{ ent.Schema }

func (LedgerEntry) Mixin() []ent.Mixin {
	return []ent.Mixin{record("entry", access.Rule{Read: sellerAlone, Unaudited: true}), ofAccount{list: "ledger_entries"}}
}

func (LedgerEntry) Fields() []ent.Field {
	return []ent.Field{
		shared[stored.Book]("debit", "The book that is debited."),
		shared[stored.Book]("credit", "The book that is credited."),
		currency("The currency of its amount."),
		amount("amount", "How much, which is more than zero."),
		date("posted_on", "Its day, in the account's zone.", filter),
		field.String("description").Comment("What happened."),
		// The entries of one event share this.
		ref("posting_id"),
		optionalRef("invoice_id"),
	}
}

func (LedgerEntry) Edges() []ent.Edge {
	return []ent.Edge{link("invoice", Invoice.Type, "The invoice that it is about.", filter)}
}

func (LedgerEntry) Indexes() []ent.Index { return []ent.Index{index.Fields("invoice_id")} }

func (LedgerEntry) Annotations() []schema.Annotation {
	return node("An amount that moved between two of an account's books, as the seller sees it.", "ledgerEntries", "Your ledger as a seller, and your circles'.",
		entsql.Checks(map[string]string{"entry_moves": "amount_minor > 0 AND debit <> credit"}))
}

// CreditGrant is credits that came together and expire together.
type CreditGrant struct{ ent.Schema }

func (CreditGrant) Mixin() []ent.Mixin {
	return []ent.Mixin{record("credits", access.Rule{Read: sellerAndPayer}), ofAccount{list: "credit_grants"}}
}

func (CreditGrant) Fields() []ent.Field {
	return []ent.Field{
		line("type", 50, "What they are for, such as `notification`.", filter),
		optionalLine("channel", 50, "The one channel that they are for, such as `sms`. Null for any.", filter),
		enum("source", "Where credits came from.", []choice{
			{"PLAN", "A period of a plan that costs something."},
			{"ALLOWANCE", "A trial, or a period of a free plan."},
			{"USAGE", "Units of a meter."},
			{"PURCHASE", "They were bought."},
			{"SELLER", "The seller gave them."},
		}),
		field.Int64("quantity").Immutable().Annotations(entgql.Type("Int64")).Comment("How many were granted."),
		field.Int64("spent").Default(0).Annotations(entgql.Type("Int64"), silent).Comment("How many were spent."),
		field.Int64("remaining").Annotations(entgql.Type("Int64"), filter, silent).Comment("How many are left."),
		// These were withdrawn because their invoice is due again, and come back when it is paid.
		field.Int64("suspended").Default(0).Annotations(hidden, silent),
		optionalDate("expires_on", "The first day on which they cannot be spent. Null if they never expire."),
		optionalRef("period_id"),
		optionalRef("invoice_id"),
	}
}

func (CreditGrant) Edges() []ent.Edge {
	return []ent.Edge{
		link("period", SubscriptionPeriod.Type, "The period that they came with."),
		link("invoice", Invoice.Type, "The invoice that they were bought with."),
		many("transactions", CreditTransaction.Type, "What became of them."),
	}
}

func (CreditGrant) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("invoice_id").Unique(), index.Fields("period_id"),
		index.Fields("account_id", "type").Annotations(entsql.IndexWhere("remaining > 0")),
	}
}

func (CreditGrant) Annotations() []schema.Annotation {
	return node("Whole credits that came together, and expire together.", "creditGrants", "Those of the accounts that you see.",
		entsql.Checks(map[string]string{"credits_within_grant": "remaining >= 0 AND spent >= 0 AND remaining + spent <= quantity"}))
}

// CreditTransaction is append-only.
type CreditTransaction struct{ ent.Schema }

func (CreditTransaction) Mixin() []ent.Mixin {
	return []ent.Mixin{record("credittx", access.Rule{Read: sellerAndPayer, Unaudited: true}), ofAccount{list: "credit_transactions"}}
}

func (CreditTransaction) Fields() []ent.Field {
	return []ent.Field{
		ref("grant_id"),
		enum("kind", "What happened to credits.", []choice{
			{"GRANT", "They were granted."}, {"SPEND", "They were spent."}, {"EXPIRE", "Their time ran out."},
			{"WITHDRAW", "Their period was cut short, their payment was undone, or the seller took them back."},
		}),
		field.Int64("quantity").Annotations(entgql.Type("Int64")).Comment("The change, which is negative unless they were granted, or were spent on a notice that could not go."),
		field.Int64("remaining_after").Annotations(entgql.Type("Int64")).Comment("What was left of the grant after it."),
		optionalLine("description", 500, "What it was for."),
	}
}

func (CreditTransaction) Edges() []ent.Edge {
	return []ent.Edge{under("grant", CreditGrant.Type, "transactions", "The grant that it changed.", filter)}
}

func (CreditTransaction) Indexes() []ent.Index { return []ent.Index{index.Fields("grant_id", "id")} }

func (CreditTransaction) Annotations() []schema.Annotation {
	return node("One change to a grant of credits.", "creditTransactions", "Those of the accounts that you see.")
}
