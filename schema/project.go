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
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// Project groups tasks.
type Project struct{ ent.Schema }

func (Project) Mixin() []ent.Mixin {
	return []ent.Mixin{record("project", access.Rule{
		Read:  access.By(access.Owner(), access.OwnersCorporate(), access.Granted("id")).With(permission.ProjectsRead),
		Write: access.By(access.Owner()).With(permission.ProjectsManage, permission.ProjectsApprove),
		Place: access.Place{Project: "id"},
	}), owned{}}
}

func (Project) Fields() []ent.Field {
	return []ent.Field{
		line("name", 200, "Unique among its owner's projects.", filter, entgql.OrderField("NAME")),
		enum("kind", "What a project is for.", []choice{
			{"DISMANTLE", "Taking equipment down. It needs an approved design before its inventory."},
			{"OTHER", "Anything else. It has no design."},
		}),
		enum("design_status", "Where a project's design stands.", []choice{
			{"NOT_NEEDED", "The project has none."},
			{"DRAFT", "Categories, models and specifications are being chosen."},
			{"VALIDATED", "It is complete, and waits for approval."},
			{"APPROVED", "Inventory and tasks can be made."},
		}, entgql.Type("DesignStatus")),
		moment("design_approved_at", "When the design, as it is now, was approved."),
		field.Bool("archived").Default(false).Annotations(filter).Comment("Whether it is over. It then takes no new tasks, and does not count as active."),
	}
}

func (Project) Edges() []ent.Edge {
	return []ent.Edge{
		many("tasks", Task.Type, "Its tasks."),
		edge.To("categories", EquipmentCategory.Type).Through("design_categories", DesignCategory.Type).Annotations(paged).
			Comment("The categories of its design. Vendors do not see them."),
		many("design_models", DesignModel.Type, "The models of its design. Vendors do not see them."),
		many("inventory", InventoryItem.Type, "What should be at each site. Vendors see only their tasks' checklists."),
	}
}

func (Project) Indexes() []ent.Index { return []ent.Index{index.Fields("tenant_id", "name").Unique()} }

func (Project) Annotations() []schema.Annotation {
	return node("A piece of work that is made up of tasks.", "projects", "Your own projects, your circles', and those of the tasks handed to you.")
}

// projectPlan is the rule for a project's design and inventory, which stay with its owner.
func projectPlan(siteColumn string) access.Rule {
	return access.Rule{
		Read:   access.By(access.Owner(), access.OwnersCorporate()).With(permission.ProjectsRead),
		Write:  access.By(access.Owner()).With(permission.ProjectsManage),
		Delete: true,
		Place:  access.Place{Project: "project_id", Site: siteColumn},
	}
}

// DesignCategory puts a category in a project's design.
type DesignCategory struct{ ent.Schema }

func (DesignCategory) Mixin() []ent.Mixin {
	return []ent.Mixin{record("designcategory", projectPlan("")), owned{}}
}

func (DesignCategory) Fields() []ent.Field { return []ent.Field{ref("project_id"), ref("category_id")} }

func (DesignCategory) Edges() []ent.Edge {
	return []ent.Edge{to("project", Project.Type, ""), to("category", EquipmentCategory.Type, "")}
}

func (DesignCategory) Annotations() []schema.Annotation { return unlisted() }

// DesignModel puts a model in a project's design.
type DesignModel struct{ ent.Schema }

func (DesignModel) Mixin() []ent.Mixin {
	return []ent.Mixin{record("designmodel", projectPlan("")), owned{}}
}

func (DesignModel) Fields() []ent.Field {
	return []ent.Field{
		ref("project_id"),
		ref("model_id"),
		listOf[*stored.Specification]("specifications", "Specification", "What this project states, beside the model's own."),
	}
}

func (DesignModel) Edges() []ent.Edge {
	return []ent.Edge{under("project", Project.Type, "design_models", "The project.", filter), to("model", EquipmentModel.Type, "The model.", filter)}
}

func (DesignModel) Indexes() []ent.Index {
	return []ent.Index{index.Fields("project_id", "model_id").Unique()}
}

func (DesignModel) Annotations() []schema.Annotation {
	return node("A model in a project's design.", "designModels", "Those of your own projects and your circles'.")
}

// InventoryItem is how many of a model should be at a site.
type InventoryItem struct{ ent.Schema }

func (InventoryItem) Mixin() []ent.Mixin {
	return []ent.Mixin{record("inventory", projectPlan("site_id")), owned{}}
}

func (InventoryItem) Fields() []ent.Field {
	return []ent.Field{
		ref("project_id"),
		ref("site_id"),
		ref("model_id"),
		field.Int("quantity").Comment("How many should be there."),
		names("planned_serial_numbers", "The serial numbers that are known. There may be fewer than `quantity`."),
	}
}

func (InventoryItem) Edges() []ent.Edge {
	return []ent.Edge{
		under("project", Project.Type, "inventory", "The project.", filter),
		to("site", Site.Type, "Where.", filter),
		to("model", EquipmentModel.Type, "What.", filter),
	}
}

func (InventoryItem) Indexes() []ent.Index {
	return []ent.Index{index.Fields("project_id", "site_id", "model_id").Unique(), index.Fields("project_id", "id"), index.Fields("site_id")}
}

func (InventoryItem) Annotations() []schema.Annotation {
	return node("How many of one model a project expects at one site.", "inventoryItems", "Those of your own projects and your circles'.",
		entsql.Checks(map[string]string{"inventory_serials_fit": "quantity >= 1 AND jsonb_array_length(planned_serial_numbers) <= quantity"}))
}
