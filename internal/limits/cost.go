package limits

import (
	"strconv"
	"strings"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
)

// What a list with no page size is taken to hold.
const (
	plainListSize = 5
	schemaTypes   = 100
)

// Cost checks how many values a validated operation could return if every page were full.
// A root field also costs what surcharge says.
func Cost(operation *ast.OperationDefinition, variables map[string]any, surcharge func(field string) int) error {
	w := costWalk{variables, surcharge}
	cost, err := w.sum(operation.SelectionSet, 1, true)
	if err == nil && cost > MaxCost {
		return fault.OverLimit("cost", MaxCost,
			"QUERY_TOO_COSTLY", "the request costs {cost}, and the most allowed is {maximum}: ask for smaller pages, fewer fields or fewer mutations", strconv.FormatFloat(cost, 'f', 0, 64), MaxCost).
			With("cost", cost)
	}
	return err
}

type costWalk struct {
	variables map[string]any
	surcharge func(string) int
}

// sum uses floats, which twenty levels of full pages do not overflow. Page is the size of
// the connection whose fields these are.
func (w costWalk) sum(selections ast.SelectionSet, page int, root bool) (total float64, err error) {
	for _, selection := range selections {
		var cost float64
		switch selection := selection.(type) {
		case *ast.Field:
			if cost, err = w.field(selection, page); root {
				cost += float64(w.surcharge(selection.Name))
			}
		case *ast.InlineFragment:
			cost, err = w.sum(selection.SelectionSet, page, root)
		case *ast.FragmentSpread:
			cost, err = w.sum(selection.Definition.SelectionSet, page, root)
		}
		if err != nil {
			return 0, err
		}
		total += cost
	}
	return total, nil
}

func (w costWalk) field(field *ast.Field, page int) (float64, error) {
	if len(field.SelectionSet) == 0 {
		return 1, nil
	}
	ownPage := 1
	if field.Definition.Arguments.ForName("first") != nil {
		var err error
		if ownPage, err = relay.PageSize(w.intArgument(field, "first"), w.intArgument(field, "last")); err != nil {
			return 0, err
		}
	}
	each, err := w.sum(field.SelectionSet, ownPage, false)
	return 1 + float64(w.items(field, page))*each, err
}

func (w costWalk) items(field *ast.Field, page int) int {
	switch {
	case field.Definition.Type.Elem == nil:
		return 1
	case strings.HasSuffix(field.ObjectDefinition.Name, "Connection"), strings.HasSuffix(field.ObjectDefinition.Name, "Page"):
		return page
	case field.Definition.Arguments.ForName("first") != nil:
		size, _ := relay.PageSize(w.intArgument(field, "first"), nil)
		return size
	case field.ObjectDefinition.Name == "__Schema" && field.Name == "types":
		return schemaTypes
	case field.Arguments.ForName("ids") != nil:
		ids, _ := w.argument(field, "ids").([]any)
		return max(len(ids), 1)
	}
	return plainListSize
}

func (w costWalk) argument(field *ast.Field, name string) any {
	argument := field.Arguments.ForName(name)
	if argument == nil {
		return nil
	}
	value, _ := argument.Value.Value(w.variables)
	return value
}

// intArgument reads as the executor will. What that cannot read, it refuses.
func (w costWalk) intArgument(field *ast.Field, name string) *int {
	value := w.argument(field, name)
	number, err := graphql.UnmarshalInt(value)
	if value == nil || err != nil {
		return nil
	}
	return &number
}
