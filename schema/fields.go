package schema

import (
	"reflect"

	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
	"entgo.io/ent/schema/edge"
	"entgo.io/ent/schema/field"

	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/expose"
)

var (
	textColumn = map[string]string{dialect.Postgres: "text"}
	// byteOrder compares ids as bytes: quicker than a locale, and the same on every server.
	byteOrder = entsql.Annotation{Collation: "C"}

	hidden = entgql.Skip(entgql.SkipAll)
	// hiddenEnum hides a field and keeps its enum type, for hand-written SDL to use.
	hiddenEnum  = entgql.Skip(entgql.SkipType)
	notInInputs = entgql.Skip(entgql.SkipMutationCreateInput, entgql.SkipMutationUpdateInput)
	paged       = entgql.RelayConnection()
	filter      = expose.Filter{}
	redacted    = expose.Audit{}
	silent      = expose.Audit{Silent: true}
	// cascade deletes a row with its target, as when the tenant that owns that is purged.
	cascade = entsql.OnDelete(entsql.Cascade)
)

// node shows an entity in the API, with a root field that lists it unless list is empty.
func node(description, list, listDescription string, more ...schema.Annotation) []schema.Annotation {
	annotations := append([]schema.Annotation{schema.Comment(description), paged}, more...)
	if list != "" {
		annotations = append(annotations, entgql.QueryField(list).Description(listDescription))
	}
	return annotations
}

// generatedInputs gives a plain record its create and update inputs.
func generatedInputs(noun string) schema.Annotation {
	return entgql.Mutations(
		entgql.MutationCreate().Description("A new "+noun+"."),
		entgql.MutationUpdate().Description("Changes to a "+noun+". What is left out stays as it is."),
	)
}

// unlisted keeps an entity out of the API.
func unlisted() []schema.Annotation { return []schema.Annotation{hidden} }

// ref is a required id that never changes. The API shows the edge, under its target's
// policy, and never the id.
func ref(name string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).SchemaType(textColumn).Immutable().Annotations(byteOrder, hidden).Annotations(annotations...)
}

// optionalRef is a ref that may be absent.
func optionalRef(name string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).SchemaType(textColumn).Optional().Nillable().Immutable().Annotations(byteOrder, hidden).Annotations(annotations...)
}

// movingRef is an optionalRef that can change.
func movingRef(name string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).SchemaType(textColumn).Optional().Nillable().Annotations(byteOrder, hidden).Annotations(annotations...)
}

// line is one line of text, of at most the given number of characters.
func line(name string, most int, description string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).Validate(validate.Line(most)).Comment(description).Annotations(annotations...)
}

// optionalLine is a line that may be absent.
func optionalLine(name string, most int, description string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).Optional().Nillable().Validate(validate.Line(most)).Comment(description).Annotations(annotations...)
}

// moment is a time that may be absent.
func moment(name, description string, annotations ...schema.Annotation) ent.Field {
	return field.Time(name).Optional().Nillable().Comment(description).Annotations(annotations...)
}

// value is a Go value that is stored as JSON, may be absent, and has a hand-written GraphQL type.
func value(name string, goValue any, graphQLType, description string) ent.Field {
	return field.JSON(name, goValue).Optional().Comment(description).Annotations(entgql.Type(graphQLType))
}

// names is a list of strings that is empty by default.
func names(name, description string) ent.Field {
	return field.Strings(name).Default([]string{}).Comment(description)
}

// to is a required edge that never changes, kept in the column of its name plus "_id".
func to(name string, target any, description string, annotations ...schema.Annotation) ent.Edge {
	return edge.To(name, target).Field(name + "_id").Unique().Required().Immutable().Comment(description).Annotations(annotations...)
}

// maybe is an edge to what may be absent, kept in the column of its name plus "_id".
func maybe(name string, target any, description string, annotations ...schema.Annotation) ent.Edge {
	return edge.To(name, target).Field(name + "_id").Unique().Comment(description).Annotations(annotations...)
}

// under is the far end of another entity's list, which is required and never changes.
func under(name string, target any, list, description string, annotations ...schema.Annotation) ent.Edge {
	return edge.From(name, target).Ref(list).Field(name + "_id").Unique().Required().Immutable().Comment(description).Annotations(annotations...)
}

// many is a list of rows that name this one.
func many(name string, target any, description string, annotations ...schema.Annotation) ent.Edge {
	return edge.To(name, target).Comment(description).Annotations(paged, notInInputs).Annotations(annotations...)
}

// shared is a field of an enum that several entities use. Its Go type has the GraphQL type's name.
func shared[T ~string](name, description string) ent.Field {
	return field.String(name).GoType(T("")).Comment(description).Annotations(entgql.Type(reflect.TypeFor[T]().Name()), filter)
}

// optionalShared is a shared enum that may be absent.
func optionalShared[T ~string](name, description string) ent.Field {
	return field.String(name).GoType(T("")).Optional().Nillable().Comment(description).Annotations(entgql.Type(reflect.TypeFor[T]().Name()), filter)
}

// listOf is a list that is stored as JSON, of a hand-written GraphQL type.
func listOf[T any](name, graphQLType, description string) ent.Field {
	return field.JSON(name, []T{}).Comment(description).Annotations(entgql.Type("[" + graphQLType + "!]"))
}

// choice is one value of an enum, with its description.
type choice struct{ value, description string }

// enum is a field with described values, which callers can filter by.
func enum(name, description string, choices []choice, annotations ...schema.Annotation) ent.Field {
	values := make([]string, len(choices))
	described := expose.EnumValues{Descriptions: map[string]string{}}
	for i, c := range choices {
		values[i] = c.value
		described.Descriptions[c.value] = c.description
	}
	return field.Enum(name).Values(values...).Comment(description).Annotations(append(annotations, described, filter)...)
}
