package limits_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/parser"
	"github.com/vektah/gqlparser/v2/validator"
	"github.com/vektah/gqlparser/v2/validator/rules"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/limits"
	"github.com/teleops/teleops/internal/relay"
)

// Short names let a fuzzer's edit of one byte give another valid query.
var schema = gqlparser.MustLoadSchema(&ast.Source{Input: `
	interface N { i: ID }
	type Query { i: ID, o: T, c(first: Int, last: Int): TConnection, p(first: Int): TPage, l(first: Int): [T], m: [T], n(ids: [ID!]!): [N], u: U }
	type T implements N { i: ID, o: T, c(first: Int, last: Int): TConnection, p(first: Int): TPage, l(first: Int): [T], m: [T], n(ids: [ID!]!): [N], u: U }
	type TConnection { i: ID, o: T, e: [E] }
	type TPage { i: ID, o: T, e: [T] }
	type E implements N { i: ID, o: T }
	union U = T | E
	type Mutation { o(v: [[Int]]): T }
`})

var seedQueries = []string{
	`{i o{i} m{i} __typename}`,
	`{c(first:3){i e{o{p(first:2){e{i}} l(first:0){i}}}}}`,
	`{c(last:200){e{o{c(first:200){e{o{l{i}}}}}}}}`,
	`{a:c(first:201){i} b:c(first:-1){i} d:c(first:1,last:1){i}}`,
	`query($a:Int,$b:Int=7,$d:[ID!]!){c(first:$a){...F} l(first:$b){i} n(ids:$d){i}} fragment F on TConnection{e{i}}`,
	`{n(ids:[1,"2"]){...on T{n(ids:3){i}}} u{...on E{i} ...{__typename}} c(first:null){e{i@skip(if:true)}}}`,
	`mutation A{...F a:o(v:[[1]]){i}} query B{i} fragment F on Mutation{o{i}}`,
	`{__schema{types{fields{name}}} __type(name:"T"){name}} # {{{`,
	`{...A} fragment A on Query{...B} fragment B on Query{...A}`,
	`{i} fragment A on T{i} fragment A on T{...Z}`,
	`{o(v:"""}""" "`,
	nested("{o", limits.Depth-1), nested("{o", limits.Depth),
	nested("{...", limits.Nesting-1), nested("{...", limits.Nesting),
	"{" + strings.Repeat("i ", limits.Repeats+1) + "}",
	"{" + strings.Repeat("a", limits.NameLength+1) + ":i}",
	doublingFragments(4), doublingFragments(40),
}

func nested(open string, levels int) string {
	return strings.Repeat(open, levels) + "{i}" + strings.Repeat("}", levels)
}

func doublingFragments(count int) string {
	var query strings.Builder
	for i := range count {
		fmt.Fprintf(&query, "fragment F%d on T{...F%d ...F%[2]d}", i, i+1)
	}
	return fmt.Sprintf("{o{...F0}} %s fragment F%d on T{i}", query.String(), count)
}

// FuzzLimits runs the checks in the server's order.
func FuzzLimits(f *testing.F) {
	for _, query := range seedQueries {
		f.Add(query, uint8(9))
	}
	f.Fuzz(func(t *testing.T, query string, size uint8) {
		if err := limits.Text(query); err != nil {
			require.True(t, fault.Is(err, fault.LimitExceeded), err)
			return
		}
		document, err := parser.ParseQuery(&ast.Source{Input: query})
		if err != nil || len(document.Operations) == 0 {
			return
		}
		shapeErr := limits.Shape(document)
		if fault.Is(shapeErr, fault.ValidationFailed) {
			return
		}
		if !fitsExpanded(document) {
			require.True(t, fault.Is(shapeErr, fault.LimitExceeded), shapeErr)
			return
		}
		if shapeErr != nil {
			require.NotEmpty(t, document.Fragments, "only a fragment that nothing spreads can be past a limit")
			return
		}
		if len(validator.ValidateWithRules(schema, document, rules.NewDefaultRules())) > 0 {
			return
		}
		given := map[string]any{"a": json.Number(strconv.Itoa(int(size))), "d": []any{"1", "2", "3"}}
		for _, operation := range document.Operations {
			if variables, err := validator.VariableValues(schema, operation, given); err == nil {
				requireCostOfFullAnswer(t, operation, variables)
			}
		}
	})
}

// fitsExpanded lists every path of each operation, and holds the list against the limits.
func fitsExpanded(document *ast.QueryDocument) bool {
	type pending struct {
		selections ast.SelectionSet
		path       string
		nesting    int
	}
	selections := 0
	for _, operation := range document.Operations {
		aliases, repeats := 0, map[string]int{}
		for queue := []pending{{operation.SelectionSet, "", 0}}; len(queue) > 0; queue = queue[1:] {
			at := queue[0]
			for _, selection := range at.selections {
				path := at.path
				switch selection := selection.(type) {
				case *ast.Field:
					path += "." + selection.Alias
					if repeats[path]++; selection.Alias != selection.Name {
						aliases++
					}
					queue = append(queue, pending{selection.SelectionSet, path, at.nesting + 1})
				case *ast.InlineFragment:
					queue = append(queue, pending{selection.SelectionSet, path, at.nesting + 1})
				case *ast.FragmentSpread:
					if fragment := document.Fragments.ForName(selection.Name); fragment != nil {
						queue = append(queue, pending{fragment.SelectionSet, path, at.nesting + 1})
					}
				}
				selections++
				if selections > limits.Selections || aliases > limits.Aliases || repeats[path] > limits.Repeats || strings.Count(path, ".") > limits.Depth {
					return false
				}
			}
			if at.nesting > limits.Nesting {
				return false
			}
		}
	}
	return len(document.Fragments) <= limits.Fragments
}

func requireCostOfFullAnswer(t *testing.T, operation *ast.OperationDefinition, variables map[string]any) {
	t.Helper()
	answer := fullAnswer{variables: variables}
	answer.count(operation.SelectionSet, 1, 0)
	err := limits.Cost(operation, variables, func(string) int { return 0 })
	require.Equal(t, answer.hasBadPage || answer.values > limits.MaxCost, err != nil, "%v values: %v", answer.values, err)
	if answer.hasBadPage {
		return
	}
	// Only a refusal tells the cost, so this surcharge makes sure of one.
	surcharges := 0.0
	refusal, ok := errors.AsType[*fault.Error](limits.Cost(operation, variables, func(string) int {
		surcharges += limits.MaxCost
		return limits.MaxCost
	}))
	require.True(t, ok)
	require.InEpsilon(t, answer.values+surcharges, refusal.Details["cost"], 1e-12)
}

// fullAnswer counts from the root down, and knows each list of the schema by its name.
type fullAnswer struct {
	variables  map[string]any
	values     float64
	hasBadPage bool
}

func (a *fullAnswer) count(selections ast.SelectionSet, parents float64, page int) {
	for _, selection := range selections {
		switch selection := selection.(type) {
		case *ast.InlineFragment:
			a.count(selection.SelectionSet, parents, page)
		case *ast.FragmentSpread:
			a.count(selection.Definition.SelectionSet, parents, page)
		case *ast.Field:
			a.values += parents
			arguments := selection.ArgumentMap(a.variables)
			size, items := a.pageSize(arguments), 1
			switch name := selection.Name; {
			case name == "e":
				items = page
			case name == "l":
				items = size
			case name == "n":
				ids, _ := arguments["ids"].([]any)
				items = max(len(ids), 1)
			case name == "types":
				items = 100
			case selection.Definition.Type.Elem != nil:
				items = 5
			}
			a.count(selection.SelectionSet, parents*float64(items), size)
		}
	}
}

func (a *fullAnswer) pageSize(arguments map[string]any) int {
	size, given := relay.DefaultPageSize, 0
	for _, name := range []string{"first", "last"} {
		if number, err := strconv.Atoi(fmt.Sprint(arguments[name])); err == nil {
			size, given = number, given+1
		}
	}
	a.hasBadPage = a.hasBadPage || given > 1 || size < 0 || size > relay.MaxPageSize
	return size
}
