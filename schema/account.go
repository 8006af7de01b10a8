package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// SellerProfile is what a tenant has set as a seller. One that has set nothing has no row.
type SellerProfile struct{ ent.Schema }

func (SellerProfile) Mixin() []ent.Mixin {
	return []ent.Mixin{record("seller", access.Rule{Read: access.By(access.Owner()).With(permission.BillingRead)}), owned{}}
}

func (SellerProfile) Fields() []ent.Field {
	return []ent.Field{field.JSON("settings", &stored.SellerSettings{})}
}

func (SellerProfile) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id").Unique()} }

func (SellerProfile) Annotations() []schema.Annotation { return unlisted() }

// Customer is a payer who is not a tenant.
type Customer struct{ ent.Schema }

func (Customer) Mixin() []ent.Mixin {
	return []ent.Mixin{record("customer", access.Rule{
		Read: access.By(access.Party("seller_id"), access.CorporateOf("seller_id"), access.Customer("id")).With(permission.BillingRead).
			ForSubscriber(permission.SubscribersRead, "id", "customer_id"),
		Write: access.By(access.Party("seller_id")).With(permission.BillingManage),
	})}
}

func (Customer) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		line("name", 200, "Their name.", filter, entgql.OrderField("NAME")),
		optionalLine("email", 254, "Where their notices go.", filter),
		optionalLine("phone", 40, "Their phone number.", filter),
		optionalLine("reference", 100, "The seller's own id for them, unique among its customers.", filter),
		// Who signs in as them.
		movingRef("user_id", redacted),
	}
}

func (Customer) Edges() []ent.Edge {
	return []ent.Edge{to("seller", Tenant.Type, "Whose customer they are.", filter), many("accounts", BillingAccount.Type, "Their accounts."), maybe("user", User.Type, "", hidden)}
}

func (Customer) Indexes() []ent.Index {
	return []ent.Index{index.Fields("seller_id", "id"), index.Fields("seller_id", "reference").Unique(), index.Fields("user_id", "seller_id").Unique()}
}

func (Customer) Annotations() []schema.Annotation {
	return node("Someone whom a tenant bills, and who is not a tenant.", "customers", "Your customers, and your circles'.")
}

// BillingAccount is one seller and one payer, in one currency.
type BillingAccount struct{ ent.Schema }

func (BillingAccount) Mixin() []ent.Mixin {
	return []ent.Mixin{record("account", access.Rule{Read: accountsParties.ForSubscriber(permission.SubscribersRead, "id", "account_id")})}
}

func (BillingAccount) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		optionalRef("payer_id"),
		optionalRef("customer_id"),
		// A corporate's and its circles' accounts with one seller have one family, and so one lock.
		ref("family", silent),
		// These two pass to the account that replaces this one.
		field.Bool("platform").Annotations(filter).Comment("Whether this is a tenant's account with the operator, whose limits and locks bear on its access."),
		field.Bool("for_subscriber").Default(false).Annotations(filter).Comment("Whether its customer is an ISP's subscriber."),
		line("code", 20, "Its short name, unique for its seller.", filter),
		currency("The currency of its invoices and wallet."),
		field.String("time_zone").Immutable().Comment("The zone in which its days begin."),
		document("details", &stored.Party{}, "Party", "The payer, as the next invoice will name it."),
		names("contacts", "Further mail addresses for its notices."),
		names("contact_phones", "Further numbers for its notices by SMS and WhatsApp."),
		field.JSON("muted_channels", []stored.NoticeChannel{}).Default([]stored.NoticeChannel{}).Annotations(entgql.Type("[NoticeChannel!]")).
			Comment("The channels on which its payer wants no notices."),
		optionalShared[stored.PaymentMethod]("payment_method", "How the payer usually pays."),
		names("segments", "The segments whose prices it gets, best match first. A circle's are its area's code and its population tier."),
		field.Other("tax_percent", decimal.Decimal{}).SchemaType(numericColumn).Optional().Nillable().Annotations(entgql.Type("Decimal")).
			Comment("In place of the seller's rate."),
		optionalLine("place_of_supply", 2, "A GST state code, in place of the payer's own state."),
		field.Bool("sez").Default(false).Comment("Whether the payer is in a special economic zone."),
		field.Other("withholding_percent", decimal.Decimal{}).SchemaType(numericColumn).Optional().Nillable().Annotations(entgql.Type("Decimal")).
			Comment("The tax that the payer withholds at source, from amounts before tax."),
		optionalShared[stored.EarningsSchedule]("earnings_schedule", "In place of the seller's."),
		movingRef("billed_to_id"),
		movingRef("replaced_by_id"),
		amount("wallet", "What the wallet holds, with its bonus and what is held.", silent),
		amount("bonus", "The part of the wallet that cannot be refunded.", silent),
		amount("held", "The part of the wallet that is set aside.", silent),
		field.JSON("auto_purchases", []*stored.AutoPurchase{}).Default([]*stored.AutoPurchase{}).Annotations(entgql.Type("[AutoPurchase!]")).
			Comment("When credits are bought automatically."),
		moment("locked_at", "Since when it is locked. Null while it is not."),
		field.String("lock_reason").GoType(stored.LockReason("")).Optional().Nillable().Annotations(entgql.Type("LockReason"), filter).Comment("Why it is locked."),
		optionalLine("lock_note", 500, "The reason that the seller gave for locking it by hand."),
		optionalDate("unlocked_until", "Until this day the seller has waived the automatic locks."),
		field.Bool("deposit_low").Default(false).Annotations(filter).Comment("Whether the wallet is below the warning level of a deposit."),
		field.Bool("sandbox").Immutable().Annotations(filter).Comment("Whether it is for trying things out, on a clock of its own."),
		moment("clock_at", "What time it is in a sandbox.", silent),
		// A day to invoice on besides those on which its own periods end: for its circles, or for what came in after its last period.
		optionalDate("bills_on", "", hidden, silent),
		// When the billing run next has something to do here, and why it last could not.
		moment("due_at", "", hidden, silent),
		field.String("failure").Optional().Nillable().Annotations(hidden, silent),
		// The reason code of that failure, and the parameters that go with it.
		field.String("failure_reason").Optional().Nillable().Annotations(hidden, silent),
		field.JSON("failure_parameters", map[string]any{}).Optional().Annotations(hidden, silent),
	}
}

func (BillingAccount) Edges() []ent.Edge {
	return []ent.Edge{
		to("seller", Tenant.Type, "Who sells.", filter),
		link("payer", Tenant.Type, "Who pays, if that is a tenant.", filter),
		edge.From("customer", Customer.Type).Ref("accounts").Field("customer_id").Unique().Immutable().Annotations(filter).
			Comment("Who pays, if that is a customer."),
		many("consolidated", BillingAccount.Type, "The circles' accounts that are billed on this one's invoice."),
		edge.From("billed_to", BillingAccount.Type).Ref("consolidated").Field("billed_to_id").Unique().Annotations(filter).
			Comment("The corporate's account on whose invoice this one is billed."),
		many("replaced", BillingAccount.Type, "The accounts in other currencies whose place this one took."),
		edge.From("replaced_by", BillingAccount.Type).Ref("replaced").Field("replaced_by_id").Unique().Annotations(filter).
			Comment("The account in another currency that took its place. This one keeps the invoices that it had."),
		many("subscriptions", PlanSubscription.Type, "Its subscriptions, past ones included."),
		many("periods", SubscriptionPeriod.Type, "The periods of its subscriptions."),
		many("prices", AccountPrice.Type, "Its own prices."),
		many("usage_events", UsageEvent.Type, "What it has used."),
		many("invoices", Invoice.Type, "Its invoices."),
		many("credit_notes", CreditNote.Type, "Its credit notes."),
		many("payments", Payment.Type, "The money that came in."),
		many("refunds", Refund.Type, "The payments that were given back."),
		many("checkouts", Checkout.Type, "What was put to a gateway to be paid."),
		many("mandates", Mandate.Type, "The payer's leave to be charged, present and past."),
		many("earnings", Earning.Type, "The seller's approved work for the payer."),
		many("wallet_transactions", WalletTransaction.Type, "Each change to its wallet."),
		many("ledger_entries", LedgerEntry.Type, "Its entries in the seller's ledger. Only the seller sees them."),
		many("credit_grants", CreditGrant.Type, "Its credits."),
		many("credit_transactions", CreditTransaction.Type, "Each change to its credits."),
		many("notices", Notice.Type, "What its payer was told."),
	}
}

func (BillingAccount) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("seller_id", "id"), index.Fields("family"), index.Fields("billed_to_id"), index.Fields("replaced_by_id"), index.Fields("due_at"),
		index.Fields("seller_id", "code").Unique().StorageKey("account_code"),
		index.Fields("payer_id", "seller_id", "currency").Unique(),
		index.Fields("customer_id", "currency").Unique(),
		uniqueWhere("account_one_with_platform", "platform", "payer_id"),
	}
}

func (BillingAccount) Annotations() []schema.Annotation {
	return node("One seller and one payer, in one currency.", "billingAccounts", "Those in which you or your circles sell or pay.",
		entsql.Checks(map[string]string{
			"account_one_payer":     "(payer_id IS NULL) <> (customer_id IS NULL)",
			"account_wallet_covers": "least(bonus_minor, held_minor) >= 0 AND greatest(bonus_minor, held_minor) <= wallet_minor",
		}))
}
