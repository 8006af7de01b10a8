// Package limits bounds the work that a GraphQL request can ask for. Each check is cheap on
// whatever the one before it lets through, so run them in order: Text, Shape, validation, Cost.
package limits

import (
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/lexer"

	"github.com/teleops/teleops/internal/fault"
)

// The limits. docs/api.md explains each.
const (
	QueryBytes = 100 << 10
	Tokens     = 15_000
	NameLength = 200
	Nesting    = 50
	Depth      = 20
	Aliases    = 100
	Selections = 3_000
	Fragments  = 200
	Repeats    = 50
	MaxCost    = 500_000
)

// Text checks a query before it is parsed. It leaves a syntax error for the parser to word.
func Text(query string) error {
	if len(query) > QueryBytes {
		return fault.OverLimit("queryBytes", QueryBytes, "QUERY_TOO_LONG", "the query is longer than 100 KiB: pass large inputs as variables")
	}
	scanner := lexer.New(&ast.Source{Input: query})
	for tokens, nesting := 0, 0; ; tokens++ {
		token, err := scanner.ReadToken()
		if err != nil || token.Kind == lexer.EOF {
			return nil //nolint:nilerr // See above.
		}
		switch token.Kind {
		case lexer.BraceL, lexer.BracketL:
			nesting++
		case lexer.BraceR, lexer.BracketR:
			nesting--
		default:
		}
		switch {
		case tokens == Tokens:
			return fault.OverLimit("tokens", Tokens, "QUERY_TOO_MANY_TOKENS", "the query has more than {maximum} tokens: pass large inputs as variables", Tokens)
		case nesting > Nesting:
			return errNesting()
		case token.Kind == lexer.Name && len(token.Value) > NameLength:
			return fault.OverLimit("nameLength", NameLength, "QUERY_NAME_TOO_LONG", "a name in the query is longer than {maximum} characters", NameLength)
		}
	}
}

func errNesting() error {
	return fault.OverLimit("nesting", Nesting, "QUERY_NESTED_TOO_DEEP", "brackets and braces are nested more than {maximum} deep", Nesting)
}

// Variables checks how deeply decoded JSON is nested.
func Variables(variables map[string]any) error {
	if deeperThan(variables, Nesting) {
		return errNesting()
	}
	return nil
}

func deeperThan(value any, levels int) bool {
	switch value := value.(type) {
	case map[string]any:
		for _, member := range value {
			if levels == 0 || deeperThan(member, levels-1) {
				return true
			}
		}
	case []any:
		for _, item := range value {
			if levels == 0 || deeperThan(item, levels-1) {
				return true
			}
		}
	}
	return false
}
