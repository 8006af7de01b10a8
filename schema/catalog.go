package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// catalogRule takes the column by which a subscription names the row.
func catalogRule(subscribed string) access.Rule {
	return access.Rule{
		Read: access.By(access.Party("seller_id"), access.CorporateOf("seller_id"), access.Granted("id"), access.OnOffer(), access.SubscribedTo(subscribed)).
			With(permission.BillingRead, permission.CatalogManage).AtAnyPOS(permission.SubscribersRead),
		Write: access.By(access.Party("seller_id")).With(permission.CatalogManage),
	}
}

// Product is something that a tenant sells.
type Product struct{ ent.Schema }

func (Product) Mixin() []ent.Mixin { return []ent.Mixin{record("product", catalogRule("product_id"))} }

func (Product) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		line("key", 50, "Its name for programs, unique for its seller.", filter),
		line("name", 200, "Its name for people.", filter, entgql.OrderField("NAME")),
		field.Bool("on_offer").Default(false).Annotations(filter).Comment("Whether any of its plans is on offer."),
	}
}

func (Product) Edges() []ent.Edge {
	return []ent.Edge{to("seller", Tenant.Type, "Who sells it.", filter), many("plans", Plan.Type, "Its plans, in all versions.")}
}

func (Product) Indexes() []ent.Index { return []ent.Index{index.Fields("seller_id", "key").Unique()} }

func (Product) Annotations() []schema.Annotation {
	return node("Something that a tenant sells. An account has one plan of it at a time.",
		"products", "Those that you sell or have bought, and those on offer. No sign-in is needed.")
}

// Plan is one version of a way to buy a product.
type Plan struct{ ent.Schema }

func (Plan) Mixin() []ent.Mixin { return []ent.Mixin{record("plan", catalogRule("plan_id"))} }

func (Plan) Fields() []ent.Field {
	return []ent.Field{
		ref("seller_id"),
		ref("product_id"),
		line("key", 50, "Its name for programs, which all its versions share.", filter),
		field.Int("version").Immutable().Annotations(filter).Comment("From 1. A change of currency or terms makes the next."),
		line("name", 200, "Its name for people.", filter, entgql.OrderField("NAME")),
		optionalLine("description", 1000, "What it is for."),
		enum("visibility", "Who sees a plan.", []choice{
			{"PUBLIC", "Everyone sees it, and a tenant can take it by itself."},
			{"FEATURED", "Public, and the one that the seller recommends."},
			{"INTERNAL", "Only the seller and its subscribers see it."},
		}),
		field.Bool("current").Annotations(filter).Comment("Whether new subscriptions can have it: it is the latest version, and not retired."),
		field.Bool("on_offer").Annotations(filter).Comment("Whether it is current and not internal."),
		field.Bool("platform").Immutable().Annotations(filter).Comment("Whether the operator of this installation sells it."),
		field.Bool("free").Immutable().Annotations(filter).Comment("Whether all its charges are zero. Add-ons and credits may cost something."),
		field.Bool("internet").Default(false).Immutable().Annotations(filter).Comment("Whether its terms have `internet`, which makes it a plan for subscribers."),
		names("tenant_kinds", "The kinds of tenant that can take it by themselves. Empty for all."),
		field.String("currency").Immutable().Annotations(filter).Comment("The currency of its prices."),
		field.JSON("terms", &stored.PlanTerms{}).Immutable().Annotations(entgql.Type("PlanTerms")).Comment("What it costs and gives."),
	}
}

func (Plan) Edges() []ent.Edge {
	return []ent.Edge{under("product", Product.Type, "plans", "Its product.", filter)}
}

func (Plan) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("product_id", "key", "version").Unique(), index.Fields("seller_id", "id"),
		uniqueWhere("plan_one_current", "current", "product_id", "key"),
	}
}

func (Plan) Annotations() []schema.Annotation {
	return node("One version of a way to buy a product. A subscriber keeps its version.",
		"plans", "Those that you sell or have had, and those on offer. No sign-in is needed.")
}

// AccountPrice is one account's own price for a charge.
type AccountPrice struct{ ent.Schema }

func (AccountPrice) Mixin() []ent.Mixin {
	return []ent.Mixin{record("price", access.Rule{Read: sellerAndPayer}), ofAccount{list: "prices"}}
}

func (AccountPrice) Fields() []ent.Field {
	return []ent.Field{
		ref("plan_id"),
		line("charge", 50, "The key of the charge or add-on.", filter),
		document("price", &stored.Price{}, "Price", "The price, in the plan's currency."),
		date("starts_on", "Its first day."),
		optionalDate("ends_on", "The first day after it. Null if it has no end."),
	}
}

func (AccountPrice) Edges() []ent.Edge {
	return []ent.Edge{to("plan", Plan.Type, "The plan. The price holds in all its versions that have the same currency.")}
}

func (AccountPrice) Annotations() []schema.Annotation {
	return node("An account's own price for one charge, for a stretch of days.", "accountPrices", "Those that you give or are given.")
}

// ExchangeRate is one row of the operator's table.
type ExchangeRate struct{ ent.Schema }

func (ExchangeRate) Mixin() []ent.Mixin { return []ent.Mixin{record("rate", masterData)} }

func (ExchangeRate) Fields() []ent.Field {
	return []ent.Field{
		currency("An ISO 4217 code."),
		number("per_dollar", "How much of the currency one US dollar buys."),
		date("starts_on", "Its first day. It holds until the currency's next rate starts.", filter),
	}
}

func (ExchangeRate) Indexes() []ent.Index {
	return []ent.Index{index.Fields("currency", "starts_on").Unique()}
}

func (ExchangeRate) Annotations() []schema.Annotation {
	return node("A currency's rate against the US dollar, from a date. Operators edit the table.", "exchangeRates", "The rates. No sign-in is needed.")
}
