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
	"github.com/teleops/teleops/schema/stored"
)

// AuditEntry is one change or event, in one tenant's trail. It has copies and no edges, since
// it outlives what it speaks of. A trigger refuses to change or delete it.
type AuditEntry struct{ ent.Schema }

func (AuditEntry) Mixin() []ent.Mixin {
	return []ent.Mixin{record("audit", access.Rule{Read: access.By(access.Owner()).AtPOS(permission.AuditRead, "point_of_sale_id"), Unaudited: true}), owned{}}
}

func (AuditEntry) Fields() []ent.Field {
	text := func(name, description string, annotations ...schema.Annotation) ent.Field {
		return field.String(name).Optional().Nillable().Immutable().Comment(description).Annotations(annotations...)
	}
	return []ent.Field{
		enum("action", "What happened.", []choice{
			{"CREATE", "A record was created."},
			{"UPDATE", "A record was changed."},
			{"DELETE", "A record was deleted."},
			{"SIGN_IN", "A member signed in."},
			{"SIGN_IN_FAILED", "A wrong password or code was given for a member."},
			{"SIGN_OUT", "A sign-in was ended."},
			{"READ", "An operator read data."},
			{"EXPORT", "Data was downloaded."},
		}, entgql.Type("AuditAction")),
		text("entity", "The record's type, such as `Site`.", filter),
		text("entity_id", "The record's id.", filter),
		// The API shows and searches it only for callers who may read that type of record.
		text("entity_name", "", hidden),
		text("member_id", "The id of the member that it is about: their membership, account, sign-in, appointment, site grant, team seat or delegation.", filter),
		text("operation", "The mutation, query or job.", filter),
		text("actor_id", "The id of the user or API key. Null for another tenant's people, and for the server's own work.", filter),
		text("actor", "Their mail address, or the key's name.", filter),
		text("actor_tenant", "The name of the other tenant that did it, if that is yours to know."),
		text("designation", "The designations, or other sources, of the permission that they used."),
		text("address", "The network address that the request came from."),
		text("user_agent", "The program that sent it."),
		text("point_of_sale_id", "The id of the point of sale that it is about, whose managers see it.", filter),
		field.JSON("changes", []*stored.Change{}).Immutable().Annotations(hidden),
	}
}

func (AuditEntry) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "id"), index.Fields("tenant_id", "entity_id"),
		index.Fields("member_id", "id").Annotations(entsql.IndexWhere("member_id IS NOT NULL")),
		index.Fields("point_of_sale_id", "id").Annotations(entsql.IndexWhere("point_of_sale_id IS NOT NULL")),
	}
}

func (AuditEntry) Annotations() []schema.Annotation {
	return node("One change or event in a tenant's audit trail.", "auditEntries", "Your tenant's audit trail. Needs `audit.read`.")
}
