package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"
	"entgo.io/ent/schema/index"
	"entgo.io/ent/schema/mixin"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// The vendors of a task hold grants on the categories and models in its checklist.
var catalogueRule = access.Rule{
	Read:  access.By(access.BuiltIn(), access.Owner(), access.OwnersCorporate(), access.Granted("id")),
	Write: access.By(access.Owner()).With(permission.EquipmentManage),
}

// catalogued is a row that comes with the product, or else is one tenant's own.
type catalogued struct{ mixin.Schema }

func (catalogued) Fields() []ent.Field {
	return []ent.Field{
		optionalRef("tenant_id"),
		field.Bool("built_in").Default(false).Immutable().Annotations(filter).Comment("Whether it comes with the product. Then nobody can change it."),
		line("name", 100, "Unique for its owner, whatever the case, spaces and hyphens.", filter, entgql.OrderField("NAME")),
		field.String("name_key").Annotations(hidden, silent),
	}
}

func (catalogued) Edges() []ent.Edge {
	return []ent.Edge{edge.To("tenant", Tenant.Type).Field("tenant_id").Unique().Immutable().Annotations(hidden)}
}

func (catalogued) Indexes() []ent.Index {
	return []ent.Index{index.Fields("tenant_id", "name_key").Unique()}
}

func builtInHasNoOwner(name string) schema.Annotation {
	return entsql.Checks(map[string]string{name + "_built_in_has_no_owner": "built_in = (tenant_id IS NULL)"})
}

// evidenceRules is what a category asks of a technician. A checklist row has its own copy.
func evidenceRules() []ent.Field {
	return []ent.Field{
		shared[stored.SerialPolicy]("serial_policy", "Whether equipment that is found must be given a serial number."),
		listOf[stored.PhotoKind]("photos_if_found", "PhotoKind", "The photos that are needed when it is found."),
		listOf[stored.PhotoKind]("photos_if_not_found", "PhotoKind", "The photos that are needed when it is not."),
	}
}

// EquipmentCategory is a kind of equipment.
type EquipmentCategory struct{ ent.Schema }

func (EquipmentCategory) Mixin() []ent.Mixin {
	return []ent.Mixin{record("eqcategory", catalogueRule), catalogued{}}
}

func (EquipmentCategory) Fields() []ent.Field {
	return append(evidenceRules(), names("required_specifications", "What a design must state for each of its models, such as `Band`."))
}

func (EquipmentCategory) Edges() []ent.Edge {
	return []ent.Edge{
		many("models", EquipmentModel.Type, "Its models."),
		edge.From("projects", Project.Type).Ref("categories").Through("design_categories", DesignCategory.Type).Annotations(hidden),
	}
}

func (EquipmentCategory) Annotations() []schema.Annotation {
	return node("A kind of equipment, with the evidence that verifying it takes.",
		"equipmentCategories", "The built-in categories, your own, your circles', and those of the tasks handed to you.", builtInHasNoOwner("category"))
}

// EquipmentModel is one product.
type EquipmentModel struct{ ent.Schema }

func (EquipmentModel) Mixin() []ent.Mixin {
	return []ent.Mixin{record("model", catalogueRule), catalogued{}}
}

func (EquipmentModel) Fields() []ent.Field {
	return []ent.Field{
		ref("category_id"),
		optionalLine("maker", 100, "Who makes it.", filter),
		field.String("maker_key").Default("").Annotations(hidden, silent),
		listOf[*stored.Specification]("specifications", "Specification", "Its properties."),
	}
}

func (EquipmentModel) Edges() []ent.Edge {
	return []ent.Edge{under("category", EquipmentCategory.Type, "models", "Its kind.", filter)}
}

func (EquipmentModel) Indexes() []ent.Index { return []ent.Index{index.Fields("category_id")} }

func (EquipmentModel) Annotations() []schema.Annotation {
	return node("One product. It is tied to no technology, so any project can use it.",
		"equipmentModels", "The built-in models, your own, your circles', and those of the tasks handed to you.", builtInHasNoOwner("model"))
}
