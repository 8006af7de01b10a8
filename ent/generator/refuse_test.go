package main

import (
	"errors"
	"testing"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/entc/gen"
	"entgo.io/ent/entc/load"
	"entgo.io/ent/schema/field"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/schema/access"
)

func TestGenerationRefusesUnsafeDeclarations(t *testing.T) {
	t.Parallel()
	withGQL := func(annotation entgql.Annotation) map[string]any {
		return map[string]any{annotation.Name(): annotation}
	}
	inputs := entgql.Mutations(entgql.MutationCreate())
	for want, spoil := range map[string]func(*load.Schema){
		"":                           func(*load.Schema) {},
		"must have the record mixin": func(s *load.Schema) { delete(s.Annotations, access.Rule{}.Name()) },
		"and no other policy":        func(s *load.Schema) { s.Policy = nil },
		"a cursor loses the rows": func(s *load.Schema) {
			s.Fields = []*load.Field{{
				Name: "rank", Info: &field.TypeInfo{Type: field.TypeInt}, Optional: true, Annotations: withGQL(entgql.OrderField("RANK")),
			}}
		},
		"would skip its target's policy": func(s *load.Schema) {
			s.Edges = []*load.Edge{{Name: "part", Type: "Part", Unique: true, Annotations: withGQL(entgql.OrderField("PART_NAME"))}}
		},
		"must keep parts out of its inputs": func(s *load.Schema) {
			s.Annotations[inputs.Name()], s.Edges = inputs, []*load.Edge{{Name: "parts", Type: "Part"}}
		},
		"must keep tenant out of its inputs": func(s *load.Schema) {
			s.Annotations[inputs.Name()], s.Edges = inputs, []*load.Edge{{Name: "tenant", Type: "Tenant", Unique: true}}
		},
	} {
		thing := &load.Schema{Name: "Thing", Policy: []*load.Position{{}}, Annotations: map[string]any{access.Rule{}.Name(): access.Rule{}}}
		spoil(thing)
		graph, err := gen.NewGraph(&gen.Config{Package: "example/ent"}, thing, &load.Schema{Name: "Part"}, &load.Schema{Name: "Tenant"})
		require.NoError(t, err)
		if err := errors.Join(unsafeParts(graph.Nodes[0])...); want == "" {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, want)
		}
	}
}
