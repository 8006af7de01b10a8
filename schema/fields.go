package schema

import (
	"entgo.io/contrib/entgql"
	"entgo.io/ent"
	"entgo.io/ent/dialect"
	"entgo.io/ent/dialect/entsql"
	"entgo.io/ent/schema"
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
)

// node shows an entity in the API, with a root field that lists it unless list is empty.
func node(description, list, listDescription string, more ...schema.Annotation) []schema.Annotation {
	annotations := append([]schema.Annotation{schema.Comment(description), paged}, more...)
	if list != "" {
		annotations = append(annotations, entgql.QueryField(list).Description(listDescription))
	}
	return annotations
}

// unlisted keeps an entity out of the API.
func unlisted() []schema.Annotation { return []schema.Annotation{hidden} }

// ref is a required id that never changes. The API shows the edge, under its target's
// policy, and never the id.
func ref(name string) ent.Field {
	return field.String(name).SchemaType(textColumn).Immutable().Annotations(byteOrder, hidden)
}

// optionalRef is a ref that may be absent.
func optionalRef(name string) ent.Field {
	return field.String(name).SchemaType(textColumn).Optional().Nillable().Immutable().Annotations(byteOrder, hidden)
}

// movingRef is an optionalRef that can change.
func movingRef(name string) ent.Field {
	return field.String(name).SchemaType(textColumn).Optional().Nillable().Annotations(byteOrder, hidden)
}

// line is one line of text, of at most the given number of characters.
func line(name string, most int, description string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).Validate(validate.Line(most)).Comment(description).Annotations(annotations...)
}

// optionalLine is a line that may be absent.
func optionalLine(name string, most int, description string, annotations ...schema.Annotation) ent.Field {
	return field.String(name).Optional().Nillable().Validate(validate.Line(most)).Comment(description).Annotations(annotations...)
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
