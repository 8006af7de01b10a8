package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// Only the isp package writes the entities of an ISP, after it has checked the caller's permission at the point of sale.

var manageNetwork = access.By(access.Owner()).With(permission.NetworkManage)

// BandwidthPool is what an ISP has to allot. One that has set nothing has no row.
type BandwidthPool struct{ ent.Schema }

func (BandwidthPool) Mixin() []ent.Mixin {
	return []ent.Mixin{record("pool", access.Rule{Read: manageNetwork}), owned{}}
}

func (BandwidthPool) Fields() []ent.Field {
	return []ent.Field{field.Int("total_mbps"), field.Int("allotted_mbps").Default(0)}
}

func (BandwidthPool) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id").Unique()} }

func (BandwidthPool) Annotations() []schema.Annotation {
	return append(unlisted(), entsql.Checks(map[string]string{"pool_not_overdrawn": "least(allotted_mbps, total_mbps - allotted_mbps) >= 0"}))
}

// PointOfSale is an ISP's branch.
type PointOfSale struct{ ent.Schema }

func (PointOfSale) Mixin() []ent.Mixin {
	return []ent.Mixin{record("pos", access.Rule{Read: manageNetwork.AtPOS(permission.SubscribersRead, "id")}), owned{}}
}

func (PointOfSale) Fields() []ent.Field {
	return []ent.Field{
		line("name", 100, "Its name, unique in its ISP.", filter, entgql.OrderField("NAME")),
		line("code", 20, "Its short name, unique in its ISP, which ends its subscribers' PPPoE user names.", filter),
		optionalLine("address", 500, "Where it is."),
		field.Bool("active").Default(true).Annotations(filter).Comment("Whether anything can be done at it."),
		field.Int("bandwidth_mbps").Default(0).Comment("What it has been allotted of the pool."),
		// The level of its use of that when its people were last told.
		field.String("told_level").Default("OK").Annotations(hidden, silent),
	}
}

func (PointOfSale) Edges() []ent.Edge {
	return []ent.Edge{many("subscribers", Subscriber.Type, "Its subscribers."), many("ip_addresses", IPAddress.Type, "Its pool of static addresses.")}
}

func (PointOfSale) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "name").Unique(), index.Fields("tenant_id", "code").Unique().StorageKey("pos_code")}
}

func (PointOfSale) Annotations() []schema.Annotation {
	return node("A branch of an ISP, with its own subscribers, addresses and share of the bandwidth.", "pointsOfSale", "Those in your scope.", entsql.Table("points_of_sale"))
}

// IPAddress is one address of a pool.
type IPAddress struct{ ent.Schema }

func (IPAddress) Mixin() []ent.Mixin {
	return []ent.Mixin{record("ip", access.Rule{Read: staffAndSubscriber.AtPOS(permission.SubscribersRead, "point_of_sale_id")}), owned{}}
}

func (IPAddress) Fields() []ent.Field {
	return []ent.Field{
		ref("point_of_sale_id"),
		field.String("address").Immutable().Annotations(filter).Comment("An IPv4 address, unique in its ISP."),
		field.Int64("number").Immutable().Annotations(entgql.Type("Int64"), entgql.OrderField("ADDRESS"), silent).Comment("The address as a number."),
		field.String("mask").Immutable().Comment("Its network's mask, such as `255.255.255.0`."),
		field.String("gateway").Optional().Nillable().Immutable().Comment("Its default gateway."),
		names("dns", "Its name servers."),
		enum("status", "Where an address stands.", []choice{
			{"AVAILABLE", "The next static subscriber may get it."},
			{"ASSIGNED", "A subscriber has it."},
			{"RESERVED", "It is kept back. A subscriber gets it only if it is asked for."},
		}),
		movingRef("subscriber_id"),
		movingRef("customer_id", silent),
	}
}

func (IPAddress) Edges() []ent.Edge {
	return []ent.Edge{
		under("point_of_sale", PointOfSale.Type, "ip_addresses", "Whose pool it is in.", filter),
		maybe("subscriber", Subscriber.Type, "Who has it.", filter),
	}
}

func (IPAddress) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "number").Unique(), index.Fields("point_of_sale_id", "status", "number"),
		index.Fields("subscriber_id").Unique(), index.Fields("customer_id"),
	}
}

func (IPAddress) Annotations() []schema.Annotation {
	return node("A static address in the pool of a point of sale.", "ipAddresses", "Those in your scope. A subscriber sees their own.",
		entsql.Checks(map[string]string{"address_assigned": "(status::text = 'ASSIGNED') = (subscriber_id IS NOT NULL)"}))
}
