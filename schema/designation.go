package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"

	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

var designationRule = access.Rule{Read: readPeople, Write: access.By(access.Owner()).With(permission.DesignationsManage), Delete: true}

// Designation is a role that a tenant defines.
type Designation struct{ ent.Schema }

func (Designation) Mixin() []ent.Mixin {
	return []ent.Mixin{record("designation", designationRule), owned{}}
}

func (Designation) Fields() []ent.Field {
	return []ent.Field{
		line("name", 100, "What the tenant calls the role.", filter, entgql.OrderField("NAME")),
		field.Bool("super_admin").Default(false).Immutable().Annotations(filter).
			Comment("Whether this is the built-in role that holds every permission, present and future."),
		movingRef("parent_id"),
		field.Int("level").Annotations(filter, entgql.OrderField("LEVEL")).Comment("0 for Super Admin, 1 directly under it, and so on."),
		names("permissions", "What the role allows. Empty for Super Admin."),
		field.Bool("for_point_of_sale").Default(false).Immutable().Annotations(filter).Comment("Whether each of its holders must have a point of sale as their scope."),
		field.Int("approval_level").Default(0).Comment("From 0 to 100. An approval that asks for a level needs that or more."),
		value("spending_limit", &money.Money{}, "Money", "The largest amount that a holder may agree to pay. Null for no limit."),
	}
}

func (Designation) Edges() []ent.Edge {
	return []ent.Edge{
		edge.To("children", Designation.Type).Annotations(paged).Comment("The designations directly under it."),
		edge.From("parent", Designation.Type).Ref("children").Field("parent_id").Unique().Annotations(filter).
			Comment("The designation above it. Only Super Admin has none."),
		edge.To("appointments", Appointment.Type).Annotations(paged).Comment("Who holds it."),
	}
}

func (Designation) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("tenant_id", "name").Unique(),
		index.Fields("tenant_id").Unique().StorageKey("designation_one_super_admin").Annotations(entsql.IndexWhere("super_admin")),
		index.Fields("parent_id"),
	}
}

func (Designation) Annotations() []schema.Annotation {
	return node("A role in a tenant: a named set of permissions, in a tree under Super Admin.", "designations", "The roles of your tenant.")
}

// PermissionCategory groups a tenant's own permissions.
type PermissionCategory struct{ ent.Schema }

func (PermissionCategory) Mixin() []ent.Mixin {
	return []ent.Mixin{record("category", designationRule), owned{}}
}

func (PermissionCategory) Fields() []ent.Field {
	return []ent.Field{
		field.String("key").Immutable().Annotations(filter).Comment("What its permissions' names start with, such as `custom.stores`."),
		line("name", 100, "What people call it.", filter),
	}
}

func (PermissionCategory) Edges() []ent.Edge {
	return []ent.Edge{edge.To("permissions", CustomPermission.Type).Annotations(paged).Comment("The permissions in it.")}
}

func (PermissionCategory) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "key").Unique()}
}

func (PermissionCategory) Annotations() []schema.Annotation {
	return node("A group of a tenant's own permissions.", "permissionCategories", "Your tenant's own categories.")
}

// CustomPermission is a permission that a tenant defines.
type CustomPermission struct{ ent.Schema }

func (CustomPermission) Mixin() []ent.Mixin {
	return []ent.Mixin{record("permission", designationRule), owned{}}
}

func (CustomPermission) Fields() []ent.Field {
	return []ent.Field{
		ref("category_id"),
		field.String("name").Immutable().Annotations(filter).Comment("Such as `custom.stores.issue`."),
		line("description", 500, "What it allows."),
	}
}

func (CustomPermission) Edges() []ent.Edge {
	return []ent.Edge{
		edge.From("category", PermissionCategory.Type).Ref("permissions").Field("category_id").Unique().Required().Immutable().
			Comment("Its group."),
	}
}

func (CustomPermission) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "name").Unique(), index.Fields("category_id")}
}

func (CustomPermission) Annotations() []schema.Annotation {
	return node("A permission that a tenant defines, for its own programs to ask about. It is held and scoped like the system's.",
		"customPermissions", "Your tenant's own permissions.")
}
