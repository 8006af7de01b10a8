package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/stored"
)

// PlanSubscription is an account having one version of a plan.
type PlanSubscription struct{ ent.Schema }

func (PlanSubscription) Mixin() []ent.Mixin {
	return []ent.Mixin{record("subscription", access.Rule{Read: sellerAndPayer}), ofAccount{list: "subscriptions"}}
}

func (PlanSubscription) Fields() []ent.Field {
	return []ent.Field{
		ref("plan_id"),
		ref("product_id", silent),
		optionalRef("previous_id"),
		enum("status", "Where a subscription stands.", []choice{
			{"PENDING_PAYMENT", "It waits for its first invoice to be paid, or for its deposit."},
			{"TRIAL", "It costs nothing yet."},
			{"ACTIVE", "In force."},
			{"PAUSED", "It is not billed, and gives nothing."},
			{"GRACE", "An invoice of the account is long overdue. Access is still full."},
			{"SUSPENDED", "Grace is over, and the account is locked until it pays."},
			{"CANCELLED", "Someone ended it, or changed the plan."},
			{"EXPIRED", "Its term ran out, or its first invoice was never paid."},
		}, entgql.Type("SubscriptionStatus")),
		field.String("cycle").GoType(calendar.Cycle("")).Immutable().Annotations(entgql.Type("BillingCycle")).Comment("How long its periods are."),
		date("anchor", "The day from which its periods are counted."),
		field.Time("started_at").Comment("From when its usage counts."),
		optionalDate("trial_ends_on", "The first day after its trial."),
		optionalDate("renews_on", "The first day after its present period. Null while it has none.", filter, silent),
		optionalDate("expires_on", "The first day after a fixed term."),
		optionalDate("cancels_on", "The day from which it is cancelled, if that was asked for at the end of a period."),
		moment("paused_at", "Since when it is paused."),
		moment("ended_at", "When it ended."),
		listOf[*stored.TakenAddOn]("add_ons", "TakenAddOn", "Its add-ons, past ones included."),
		field.Bool("agreed").Immutable().
			Comment("Whether the seller started it on an internal plan or for a fixed term. Then only the seller changes or cancels it."),
		field.Bool("internet").Default(false).Immutable().Annotations(filter).Comment("Whether it is a subscriber's plan for the internet, of which they have one at a time."),
		field.Bool("renews_by_hand").Default(false).Annotations(filter).Comment("Whether it expires with its period, unless `renewSubscription` extends it."),
		optionalDate("renewed_until", "The first day after the periods that it was renewed for by hand."),
		optionalDate("paid_elsewhere_until", "The first day after those that were paid for outside Teleops, such as in the system that a subscriber was imported from."),
		// The seller gave the anchor as the billing day, so it does not follow the end of a trial.
		field.Bool("anchor_chosen").Default(false).Annotations(hidden, silent),
		// It was taken by its payer or is prepaid, and has not been paid for yet.
		field.Bool("unconfirmed").Annotations(hidden, silent),
	}
}

func (PlanSubscription) Edges() []ent.Edge {
	return []ent.Edge{
		to("plan", Plan.Type, "The version that it keeps.", filter),
		many("successors", PlanSubscription.Type, "The one that took its place in a change of plan."),
		edge.From("previous", PlanSubscription.Type).Ref("successors").Field("previous_id").Unique().Immutable().Comment("The one whose place it took."),
		many("periods", SubscriptionPeriod.Type, "Its periods so far."),
	}
}

func (PlanSubscription) Indexes() []ent.Index {
	return []ent.Index{
		uniqueWhere("subscription_one_a_product", "ended_at IS NULL", "account_id", "product_id"), index.Fields("previous_id"),
		uniqueWhere("subscription_one_internet", "internet AND ended_at IS NULL", "customer_id"),
	}
}

func (PlanSubscription) Annotations() []schema.Annotation {
	return node("An account having one version of a plan.", "planSubscriptions", "Those that you or your circles sell or pay for.")
}

// SubscriptionPeriod is a trial, or a period that is paid for. A trigger keeps its invoice from changing.
type SubscriptionPeriod struct{ ent.Schema }

func (SubscriptionPeriod) Mixin() []ent.Mixin {
	return []ent.Mixin{record("period", access.Rule{Read: sellerAndPayer, Unaudited: true}), ofAccount{list: "periods"}}
}

func (SubscriptionPeriod) Fields() []ent.Field {
	return []ent.Field{
		ref("subscription_id"),
		movingRef("invoice_id"),
		date("starts_on", "Its first day.", filter),
		date("ends_on", "The first day after it. A change of plan, a pause or a cancellation brings this forward.", filter),
		field.Bool("trial").Immutable().Annotations(filter).Comment("Whether it is the trial."),
		field.Bool("paid_elsewhere").Default(false).Immutable().Annotations(filter).
			Comment("Whether it was paid for outside Teleops. Such a period has no invoice, and can be longer than the cycle."),
		field.Time("usage_from").Immutable().Comment("From when usage counts towards it."),
		field.Time("usage_until").Comment("From when it no longer does."),
		// The days of the whole period that it is part of, and which of the account's periods of this plan it is.
		field.Int("whole_days").Immutable().Annotations(hidden),
		field.Int("number").Immutable().Annotations(hidden),
		field.Bool("first").Immutable().Annotations(hidden),
		field.Strings("segments").Immutable().Annotations(hidden),
		date("planned_end", "", hidden),
		// It is past ends_on where more of the period's credits were spent than its days had earned.
		date("charged_until", "", hidden),
		field.JSON("billed", []*stored.Billed{}).Annotations(hidden),
		// It is over, and what was billed is what it costs. A late event or a backdated price undoes that.
		field.Bool("settled").Annotations(hidden),
		field.Bool("owes_credits").Annotations(hidden),
		// What a person credited beyond what the period now costs, before tax. It comes off later charges for the same days.
		field.Int64("unused_credit_minor").Default(0).Annotations(hidden),
	}
}

func (SubscriptionPeriod) Edges() []ent.Edge {
	return []ent.Edge{
		under("subscription", PlanSubscription.Type, "periods", "Its subscription.", filter),
		maybe("invoice", Invoice.Type, "The invoice that first billed it. Usage and corrections may be on later ones."),
	}
}

func (SubscriptionPeriod) Indexes() []ent.Index {
	return []ent.Index{
		uniqueWhere("period_once", "ends_on > starts_on", "subscription_id", "starts_on"), index.Fields("subscription_id", "id"), index.Fields("invoice_id"),
	}
}

func (SubscriptionPeriod) Annotations() []schema.Annotation {
	return node("A subscription's trial, or one of its periods.", "subscriptionPeriods", "Those of the subscriptions that you see.")
}

// UsageEvent is one use, or one reading of a level.
type UsageEvent struct{ ent.Schema }

func (UsageEvent) Mixin() []ent.Mixin {
	return []ent.Mixin{record("usage", access.Rule{Read: sellerAndPayer, Unaudited: true}), ofAccount{list: "usage_events"}}
}

func (UsageEvent) Fields() []ent.Field {
	return []ent.Field{
		line("key", 200, "What makes it count once in its account.", filter),
		line("meter", 50, "The meter's key.", filter),
		number("quantity", "How much was used, or the reading."),
		optionalLine("subject", 200, "What a `UNIQUE` meter counts."),
		field.Time("occurred_at").Immutable().Annotations(filter, entgql.OrderField("OCCURRED_AT")).Comment("When it happened."),
		field.Bool("retracted").Default(false).Annotations(filter).Comment("Whether the seller took it back. It then counts for nothing."),
	}
}

func (UsageEvent) Indexes() []ent.Index {
	return []ent.Index{index.Fields("account_id", "key").Unique(), index.Fields("account_id", "meter", "occurred_at", "id")}
}

func (UsageEvent) Annotations() []schema.Annotation {
	return node("One use of something, or one reading of a level.", "usageEvents", "Those of the accounts that you see.")
}
