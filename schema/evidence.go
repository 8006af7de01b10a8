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
	"github.com/teleops/teleops/schema/expose"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// A vendor that has lost the task still sees what it sent.
var evidenceRule = access.Rule{
	Read:  access.By(access.Party("sender_id"), access.Granted("task_id")).With(permission.TasksRead),
	Write: access.By(access.Granted("task_id")).With(permission.TasksManage, permission.TasksPerform, permission.TasksApprove),
	Place: access.Place{Task: "task_id", Site: "site_id"},
}

// captured is what findings and photos have in common. They belong to the task's owner.
type captured struct{ mixin.Schema }

func (captured) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"),
		ref("site_id", silent),
		movingRef("verification_id"),
		// Held evidence adds no row to a checklist, so it keeps the description until it is accepted.
		field.JSON("unplanned", &stored.Unplanned{}).Optional().Immutable().Annotations(hidden),
		ref("sender_id", silent),
		movingRef("captured_by_id", silent),
		field.String("key").Immutable().Annotations(hidden, silent),
		field.Bytes("request_hash").Optional().Annotations(hidden, silent),
		shared[stored.EvidenceStatus]("status", "Where it stands."),
		optionalLine("held_because", 500, "Why it was held for review, if it was."),
		field.JSON("held_causes", []*stored.Cause{}).Optional().Annotations(hidden, silent),
		// What was worked out from the owner's records after the sender had lost the task. Only the task's parties are shown it.
		field.JSON("withheld", &stored.WithheldFromSender{}).Optional().Annotations(hidden, silent),
		field.Time("captured_at").Immutable().Annotations(filter, entgql.OrderField("CAPTURED_AT")).
			Comment("When it was captured, corrected for the device's clock."),
		// All that says where the device was. It is erased when the retention period ends.
		field.Bytes("sealed_whereabouts").Optional().Sensitive(),
		field.Float("distance_meters").Immutable().Comment("How far the fix was from the site."),
		field.Float("accuracy_meters").Immutable().Comment("How good the fix was."),
		moment("location_erased_at", "When the device's coordinates were erased, at the end of the retention period."),
	}
}

func (captured) Edges() []ent.Edge {
	return []ent.Edge{
		to("task", Task.Type, "The task.", filter, cascade),
		to("site", Site.Type, "The site.", filter, cascade),
		maybe("captured_by", User.Type, "Who captured it. Only their colleagues see them."),
	}
}

func (captured) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("task_id", "id"), index.Fields("verification_id", "id"), index.Fields("site_id"),
		index.Fields("captured_by_id", "sender_id", "key").Unique(),
		index.Fields("captured_by_id", "captured_at"),
		index.Fields("tenant_id", "created_at").Annotations(entsql.IndexWhere("location_erased_at IS NULL")),
	}
}

func ofItem(list string) ent.Edge {
	return edge.From("verification", Verification.Type).Ref(list).Field("verification_id").Unique().Annotations(filter).
		Comment("The checklist row. Null for held evidence of equipment that is not on the checklist yet.")
}

// Finding is one result as a device sent it. None is ever dropped.
type Finding struct{ ent.Schema }

func (Finding) Mixin() []ent.Mixin {
	return []ent.Mixin{record("finding", evidenceRule), owned{}, captured{}}
}

func (Finding) Fields() []ent.Field {
	return append([]ent.Field{
		field.Bool("found").Immutable().Annotations(filter).Comment("Whether the equipment was there."),
		field.Enum("replacement").Values("CORRECTION", "CONFLICT", "DECISION").Optional().Nillable().
			Comment("How a finding that is `SUPERSEDED` came not to count.").
			Annotations(filter, expose.EnumValues{Descriptions: map[string]string{
				"CORRECTION": "Its own author sent a later result. There is nothing to decide.",
				"CONFLICT":   "It lost to another person's result, or is from before the item was sent back. It waits for `reviewEvidence`.",
				"DECISION":   "A reviewer chose another result in its place.",
			}}),
	}, observation()...)
}

func (Finding) Edges() []ent.Edge {
	return []ent.Edge{ofItem("findings"), many("flags", EvidenceFlag.Type, "What its reviewer should look at.", cascade)}
}

func (Finding) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("verification_id").Unique().StorageKey("finding_one_current").Annotations(entsql.IndexWhere("status::text = 'CURRENT'")),
	}
}

func (Finding) Annotations() []schema.Annotation {
	return node("One result as a technician sent it. Of those for one item, the latest capture is the item's result.",
		"findings", "What you sent, and what was sent for the tasks that you see. Those whose `replacement` is `CONFLICT` are the conflict list.")
}

// Photo is one picture. Its files are in the file store, under keys of their own.
type Photo struct{ ent.Schema }

func (Photo) Mixin() []ent.Mixin {
	return []ent.Mixin{record("photo", evidenceRule), owned{}, captured{}}
}

var fingerprintBands = []string{"band0", "band1", "band2", "band3"}

func (Photo) Fields() []ent.Field {
	fields := []ent.Field{
		shared[stored.PhotoKind]("kind", "What it shows."),
		enum("format", "A photo's file format, as its bytes tell.", []choice{
			{"JPEG", "JPEG."}, {"HEIC", "HEIC, as iPhones save."}, {"PNG", "PNG."}, {"WEBP", "WebP."},
		}),
		field.Int("width").Immutable().Comment("In pixels, when upright."),
		field.Int("height").Immutable().Comment("In pixels, when upright."),
		field.Int64("size_bytes").Immutable().Annotations(entgql.Type("Int64")).Comment("The size of the original."),
		field.String("sha256").Immutable().Annotations(filter).Comment("The hash of the original, in hexadecimal."),
		field.String("embedded_time").Optional().Nillable().Immutable().
			Comment("When the file's own metadata says that it was taken, in ISO 8601. Many cameras give no offset."),
		// A reviewer chose this photo by itself, so it counts whatever becomes of the result that it was taken for.
		field.Bool("pinned").Default(false).Annotations(hidden, silent),
		// The key of the copies. That of the original is among the whereabouts, and is erased with them.
		field.Bytes("sealed_key").Sensitive(),
		field.Bytes("fingerprint").Immutable().Annotations(hidden, silent),
	}
	for _, band := range fingerprintBands {
		fields = append(fields, field.Int32(band).Immutable().Annotations(hidden, silent))
	}
	return fields
}

func (Photo) Edges() []ent.Edge {
	return []ent.Edge{ofItem("photos"), many("flags", EvidenceFlag.Type, "What its reviewer should look at.", cascade)}
}

func (Photo) Indexes() (indexes []ent.Index) {
	for _, band := range fingerprintBands {
		indexes = append(indexes, index.Fields(band))
	}
	return indexes
}

func (Photo) Annotations() []schema.Annotation {
	return node("A picture of one item, with the device's fix.", "photos", "What you sent, and what was sent for the tasks that you see.")
}

// EvidenceFlag is a doubt about evidence. Technicians do not see them, so that they cannot try
// until a forgery passes.
type EvidenceFlag struct{ ent.Schema }

func (EvidenceFlag) Mixin() []ent.Mixin {
	return []ent.Mixin{record("evidenceflag", access.Rule{
		Read:      access.By(access.Granted("task_id")).With(permission.TasksApprove, permission.TasksManage),
		Place:     access.Place{Task: "task_id", Site: "site_id"},
		Unaudited: true,
	}), owned{}}
}

func (EvidenceFlag) Fields() []ent.Field {
	return []ent.Field{
		ref("task_id"), ref("site_id"), movingRef("verification_id"), movingRef("finding_id"), movingRef("photo_id"), movingRef("other_id"),
		enum("kind", "What is doubtful about some evidence.", []choice{
			{"DUPLICATE_SERIAL", "The serial number is recorded elsewhere for the same owner."},
			{"EMBEDDED_LOCATION_FAR", "The photo's own metadata puts it far from the device's fix."},
			{"MOCK_LOCATION", "The device said that an app had set its location."},
			{"IMPOSSIBLE_TRAVEL", "Nobody could have come here in time from the same person's previous or next fix."},
			{"REUSED_PHOTO", "The same picture was sent for other equipment."},
			{"CAPTURED_BEFORE_TASK", "It was captured more than an hour before its task was created."},
		}),
		field.String("message").Immutable().Comment("The same in words. It says nothing of any other task."),
		field.Float("distance_meters").Optional().Nillable().Immutable().Comment("For `EMBEDDED_LOCATION_FAR`, how far the file's position is from the fix."),
	}
}

func (EvidenceFlag) Edges() []ent.Edge {
	listedBy := func(name string, target any, description string) ent.Edge {
		return edge.From(name, target).Ref("flags").Field(name + "_id").Unique().Annotations(filter).Comment(description)
	}
	return []ent.Edge{
		to("task", Task.Type, "The task.", filter, cascade),
		listedBy("verification", Verification.Type, "The checklist row."),
		listedBy("finding", Finding.Type, "The result that is doubted, if it is one."),
		listedBy("photo", Photo.Type, "The photo that is doubted, if it is one."),
		maybe("other", Verification.Type, "The other item with the same serial number or picture, if you may see it."),
	}
}

func (EvidenceFlag) Indexes() []ent.Index {
	return []ent.Index{
		index.Fields("task_id", "id"), index.Fields("verification_id"), index.Fields("finding_id"), index.Fields("photo_id"), index.Fields("other_id"),
	}
}

func (EvidenceFlag) Annotations() []schema.Annotation {
	return node("Something about evidence that its reviewer should look at. It refuses nothing.",
		"evidenceFlags", "Those of the tasks that you see. Needs `tasks.approve` or `tasks.manage`.")
}
