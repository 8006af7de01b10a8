package schema

import (
	"strings"

	"cloud.google.com/go/civil"
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"entgo.io/ent/schema/mixin"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/expose"
	"github.com/teleops/teleops/schema/permission"
)

// sellerAndPayer is who reads a row about a billing account. Only the billing engine writes one,
// after it has checked the caller's side and permission.
var sellerAndPayer = accountsParties.ForSubscriber(permission.SubscribersRead, "account_id", "account_id")

var accountsParties = access.By(access.Party("seller_id"), access.Party("payer_id"), access.CorporateOf("seller_id"), access.CorporateOf("payer_id"), access.Customer("customer_id")).
	With(permission.BillingRead)

var sellerAlone = access.By(access.Party("seller_id"), access.CorporateOf("seller_id")).With(permission.BillingRead)

// ofAccount gives an entity its account and that account's parties. None is a tenant_id,
// so the row outlasts the purge of either party.
type ofAccount struct {
	mixin.Schema
	// list is the account's edge to the entity.
	list string
}

func (ofAccount) Fields() []ent.Field {
	return []ent.Field{ref("account_id", silent), ref("seller_id", silent), movingRef("payer_id", silent), movingRef("customer_id", silent)}
}

func (m ofAccount) Edges() []ent.Edge {
	return []ent.Edge{under("account", BillingAccount.Type, m.list, "Its account.", filter)}
}

func (ofAccount) Indexes() []ent.Index {
	return []ent.Index{index.Fields("account_id", "id"), index.Fields("seller_id", "id"), index.Fields("payer_id", "id"), index.Fields("customer_id", "id")}
}

func currency(description string) ent.Field {
	return field.String("currency").Comment(description).Annotations(filter)
}

// amount is whole minor units of the row's currency, which the API shows as Money.
func amount(name, description string, annotations ...schema.Annotation) ent.Field {
	return field.Int64(name+"_minor").Default(0).Comment(description).Annotations(hidden, expose.Amount{}).Annotations(annotations...)
}

// sortedAmount is an amount that lists can be ordered by, whatever its currency.
func sortedAmount(name, description string) ent.Field {
	return field.Int64(name+"_minor").Default(0).Comment(description).
		Annotations(entgql.Skip(entgql.SkipAll&^entgql.SkipOrderField), entgql.OrderField(strings.ToUpper(name)), expose.Amount{})
}

var (
	dateColumn    = map[string]string{dialect.Postgres: "date"}
	numericColumn = map[string]string{dialect.Postgres: "numeric"}
)

func date(name, description string, annotations ...schema.Annotation) ent.Field {
	return field.Other(name, civil.Date{}).SchemaType(dateColumn).Comment(description).Annotations(entgql.Type("Date")).Annotations(annotations...)
}

func optionalDate(name, description string, annotations ...schema.Annotation) ent.Field {
	return field.Other(name, civil.Date{}).SchemaType(dateColumn).Optional().Nillable().Comment(description).
		Annotations(entgql.Type("Date")).Annotations(annotations...)
}

func number(name, description string) ent.Field {
	return field.Other(name, decimal.Decimal{}).SchemaType(numericColumn).Comment(description).Annotations(entgql.Type("Decimal"))
}

// document is a required Go value that is stored as JSON, of a hand-written GraphQL type.
func document(name string, goValue any, graphQLType, description string, annotations ...schema.Annotation) ent.Field {
	return field.JSON(name, goValue).Comment(description).Annotations(entgql.Type(graphQLType)).Annotations(annotations...)
}

// link is an edge that may be absent and never changes, kept in the column of its name plus "_id".
func link(name string, target any, description string, annotations ...schema.Annotation) ent.Edge {
	return edge.To(name, target).Field(name + "_id").Unique().Immutable().Comment(description).Annotations(annotations...)
}

// uniqueWhere is a unique index on the rows that meet a condition.
func uniqueWhere(name, condition string, columns ...string) ent.Index {
	return index.Fields(columns...).Unique().StorageKey(name).Annotations(entsql.IndexWhere(condition))
}
