package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/entc/gen"
	"entgo.io/ent/schema"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/expose"
)

var (
	camel  = stringFunc("camel")
	pascal = stringFunc("pascal")
	snake  = stringFunc("snake")
)

func stringFunc(name string) func(string) string {
	f, _ := gen.Funcs[name].(func(string) string)
	return f
}

var templateFuncs = template.FuncMap{
	"ruleOf":         func(t *gen.Type) string { return fmt.Sprintf("%#v", annotation[access.Rule](t.Annotations)) },
	"prefixOf":       func(t *gen.Type) string { return annotation[expose.IDPrefix](t.Annotations).Prefix },
	"nounOf":         noun,
	"shown":          func(t *gen.Type) bool { return shown(t.Annotations) },
	"isPaged":        func(e *gen.Edge) bool { return annotation[entgql.Annotation](e.Annotations).RelayConnection },
	"joinOf":         func(e *gen.Edge) string { return fmt.Sprintf("%#v", join(e)) },
	"columnsOf":      columns,
	"columnsByField": func(t *gen.Type) string { return fmt.Sprintf("%#v", columnsByField(t)) },
	"filters":        filters,
	"orders":         orders,
	"amounts":        amounts,
}

// annotation reads one back from the JSON in which ent hands it over. It is the zero value
// when absent.
func annotation[T schema.Annotation](all gen.Annotations) T {
	var value T
	decode(all[value.Name()], &value)
	return value
}

func decode(raw, into any) {
	packed, err := json.Marshal(raw)
	if err == nil {
		err = json.Unmarshal(packed, into)
	}
	if err != nil {
		panic(err)
	}
}

func has[T schema.Annotation](all gen.Annotations) bool {
	var value T
	_, ok := all[value.Name()]
	return ok
}

func shown(all gen.Annotations) bool {
	return !annotation[entgql.Annotation](all).Skip.Is(entgql.SkipType)
}

// noun is an entity's name as it stands in a sentence.
func noun(t *gen.Type) string { return strings.ReplaceAll(snake(t.Name), "_", " ") }

// edgeName is an edge's name in the API.
func edgeName(e *gen.Edge) string {
	if mapping := annotation[entgql.Annotation](e.Annotations).Mapping; len(mapping) > 0 {
		return mapping[0]
	}
	return camel(e.Name)
}

func join(e *gen.Edge) relay.Edge {
	switch {
	case e.M2M():
		from, to := e.Rel.Columns[0], e.Rel.Columns[1]
		if e.IsInverse() {
			from, to = to, from
		}
		return relay.Edge{From: "id", To: "id", Through: e.Rel.Table, ThroughFrom: from, ThroughTo: to}
	case e.OwnFK():
		return relay.Edge{From: e.Rel.Column(), To: "id"}
	default:
		return relay.Edge{From: "id", To: e.Rel.Column()}
	}
}

// column is what the audit trail needs to know of a field.
type column struct {
	Name, Label      string
	Redacted, Silent bool
}

func columns(t *gen.Type) []column {
	var all []column
	for _, f := range t.Fields {
		// Each entry has its own time and trail.
		silent := annotation[expose.Audit](f.Annotations).Silent || slices.Contains([]string{"created_at", "updated_at", "tenant_id"}, f.Name)
		all = append(all, column{f.StorageKey(), camel(f.Name), f.Sensitive() || has[expose.Audit](f.Annotations), silent})
	}
	return all
}

// columnsByField has the fields of the API that generated code resolves, with the columns that each reads.
func columnsByField(t *gen.Type) map[string][]string {
	all := map[string][]string{"id": {"id"}}
	for _, f := range t.Fields {
		if shown(f.Annotations) {
			all[camel(f.Name)] = []string{f.StorageKey()}
		}
	}
	for _, a := range amounts(t) {
		all[camel(a.Name)] = []string{a.Field.StorageKey(), "currency"}
	}
	for _, e := range t.Edges {
		if shown(e.Annotations) {
			all[edgeName(e)] = []string{join(e).From}
		}
	}
	return all
}

// order is one value of an entity's order enum.
type order struct {
	Name  string
	Field *gen.Field
}

func orders(t *gen.Type) []order {
	var all []order
	for _, f := range append([]*gen.Field{t.ID}, t.Fields...) {
		if name := annotation[entgql.Annotation](f.Annotations).OrderField; name != "" {
			all = append(all, order{name, f})
		}
	}
	return all
}

// amount is a column of minor units, and the name under which it is Money.
type amount struct {
	Name  string
	Field *gen.Field
}

func amounts(t *gen.Type) []amount {
	var all []amount
	for _, f := range t.Fields {
		if has[expose.Amount](f.Annotations) {
			all = append(all, amount{strings.TrimSuffix(f.Name, "_minor"), f})
		}
	}
	return all
}
