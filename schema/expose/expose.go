// Package expose holds the annotations by which the ent schema shapes the API, beside
// entgql's own. The generator reads them.
package expose

// IDPrefix starts the ids of an entity.
type IDPrefix struct{ Prefix string }

// Name implements schema.Annotation.
func (IDPrefix) Name() string { return "IDPrefix" }

// Filter offers a field or an edge in its entity's where input. Nothing is offered without it.
type Filter struct{}

// Name implements schema.Annotation.
func (Filter) Name() string { return "Filter" }

// EnumValues describes each value of an enum field.
type EnumValues struct{ Descriptions map[string]string }

// Name implements schema.Annotation.
func (EnumValues) Name() string { return "EnumValues" }

// Audit keeps a field's values out of the audit trail, as Sensitive does. With Silent, the
// trail does not even say that it changed.
type Audit struct{ Silent bool }

// Name implements schema.Annotation.
func (Audit) Name() string { return "Audit" }

// Amount shows a column of minor units, named "…_minor", as Money in the row's currency.
type Amount struct{}

// Name implements schema.Annotation.
func (Amount) Name() string { return "Amount" }
