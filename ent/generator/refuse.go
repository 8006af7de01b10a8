package main

import (
	"errors"
	"fmt"
	"slices"

	"entgo.io/contrib/entgql"
	"entgo.io/ent/entc/gen"

	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
)

// refuseUnsafeSchema stops generation at a declaration that would open a hole in a wall,
// or lose rows from a list.
func refuseUnsafeSchema(next gen.Generator) gen.Generator {
	return gen.GenerateFunc(func(g *gen.Graph) error {
		var faults []error
		for _, t := range g.Nodes {
			faults = append(faults, unsafeParts(t)...)
		}
		if err := errors.Join(faults...); err != nil {
			return err
		}
		return next.Generate(g)
	})
}

func unsafeParts(t *gen.Type) []error {
	var faults []error
	refuse := func(format string, args ...any) {
		faults = append(faults, fmt.Errorf(t.Name+" "+format, args...))
	}
	if !has[access.Rule](t.Annotations) || t.NumPolicy() != 1 {
		refuse("must have the record mixin, with its access rule, and no other policy")
	}
	rule := annotation[access.Rule](t.Annotations)
	for _, p := range slices.Concat(rule.Read.Permissions, rule.Write.Permissions) {
		if permission.Is(p, permission.Placed) && rule.Place == (access.Place{}) {
			refuse("must declare its Place, or a holder of %s would get past their scope", p)
		}
	}
	for _, o := range orders(t) {
		if o.Field.Optional {
			refuse("cannot be ordered by %s: a cursor loses the rows where it is null", o.Field.Name)
		}
	}
	for _, e := range t.Edges {
		if annotation[entgql.Annotation](e.Annotations).OrderField != "" {
			refuse("cannot be ordered by the edge %s: that would skip its target's policy", e.Name)
		}
	}
	for _, input := range annotation[entgql.Annotation](t.Annotations).MutationInputs {
		edges, err := (&entgql.MutationDescriptor{Type: t, IsCreate: input.IsCreate}).InputEdges()
		if err != nil {
			refuse("has an input that cannot be read: %w", err)
		}
		for _, e := range edges {
			if !e.Unique || !e.OwnFK() || e.Type.Name == "Tenant" {
				refuse("must keep %s out of its inputs: they take no tenant, and no edge that writes other rows", e.Name)
			}
		}
	}
	return faults
}
