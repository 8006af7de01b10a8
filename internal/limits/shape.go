package limits

import (
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/fault"
)

// Shape checks a parsed document with its fragments expanded, as validation and execution
// will see it. The walk stops at the first selection too many, so fragments that double at
// each step cost no more than an honest query.
func Shape(document *ast.QueryDocument) error {
	if len(document.Fragments) > Fragments {
		return fault.OverLimit("fragments", Fragments, "QUERY_TOO_MANY_FRAGMENTS", "the query has more than {maximum} fragments", Fragments)
	}
	w := &shapeWalk{fragments: map[string]*ast.FragmentDefinition{}, open: map[string]bool{}, reached: map[*ast.FragmentDefinition]bool{}}
	for _, fragment := range document.Fragments {
		if w.fragments[fragment.Name] != nil {
			return fault.New(fault.ValidationFailed, "FRAGMENT_NAME_TWICE", "there are two fragments named {name}", fault.Quoted(fragment.Name))
		}
		w.fragments[fragment.Name] = fragment
	}
	for _, operation := range document.Operations {
		w.aliases = 0
		if err := w.walk(operation.SelectionSet, &place{}, 0, 0); err != nil {
			return err
		}
	}
	// Validation refuses an unused fragment, and still walks it.
	for _, fragment := range document.Fragments {
		if !w.reached[fragment] {
			if err := w.spread(fragment.Name, &place{}, 0, 0); err != nil {
				return err
			}
		}
	}
	return nil
}

type shapeWalk struct {
	fragments           map[string]*ast.FragmentDefinition
	open                map[string]bool
	reached             map[*ast.FragmentDefinition]bool
	selections, aliases int
}

// place is one key of the response. Validation compares each pair of the fields that share one.
type place struct {
	fields int
	below  map[string]*place
}

func (p *place) child(key string) *place {
	if p.below == nil {
		p.below = map[string]*place{}
	}
	if p.below[key] == nil {
		p.below[key] = &place{}
	}
	return p.below[key]
}

func (w *shapeWalk) walk(selections ast.SelectionSet, at *place, depth, nesting int) error {
	if nesting > Nesting {
		return errNesting()
	}
	for _, selection := range selections {
		if w.selections++; w.selections > Selections {
			return fault.OverLimit("selections", Selections, "QUERY_TOO_MANY_SELECTIONS", "with its fragments expanded, the query has more than {maximum} selections", Selections)
		}
		var err error
		switch selection := selection.(type) {
		case *ast.Field:
			err = w.field(selection, at.child(selection.Alias), depth+1, nesting)
		case *ast.InlineFragment:
			err = w.walk(selection.SelectionSet, at, depth, nesting+1)
		case *ast.FragmentSpread:
			err = w.spread(selection.Name, at, depth, nesting)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *shapeWalk) field(field *ast.Field, at *place, depth, nesting int) error {
	if field.Alias != field.Name {
		w.aliases++
	}
	switch at.fields++; {
	case depth > Depth:
		return fault.OverLimit("depth", Depth, "QUERY_TOO_DEEP", "the query is more than {maximum} fields deep", Depth)
	case w.aliases > Aliases:
		return fault.OverLimit("aliases", Aliases, "QUERY_TOO_MANY_ALIASES", "the query has more than {maximum} aliases", Aliases)
	case at.fields > Repeats:
		return fault.OverLimit("repeats", Repeats,
			"QUERY_TOO_MANY_REPEATS", "with its fragments expanded, the query selects {field} more than {maximum} times in one place", fault.Quoted(field.Alias), Repeats)
	}
	return w.walk(field.SelectionSet, at, depth, nesting+1)
}

func (w *shapeWalk) spread(name string, at *place, depth, nesting int) error {
	fragment := w.fragments[name]
	if fragment == nil {
		return nil
	}
	if w.open[name] {
		return fault.New(fault.ValidationFailed, "FRAGMENT_CYCLE", "the fragment {name} spreads itself", fault.Quoted(name))
	}
	w.open[name], w.reached[fragment] = true, true
	defer delete(w.open, name)
	return w.walk(fragment.SelectionSet, at, depth, nesting+1)
}
