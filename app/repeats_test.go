package app_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2/ast"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
)

func takesKey(root *ast.FieldDefinition) bool {
	input := root.Arguments.ForName("input")
	return input != nil && graph.Schema().Types[input.Type.Name()].Fields.ForName("idempotencyKey") != nil
}

// everyField selects all of a type that needs no arguments. Of another record it selects the id, unless the type is only a wrapper.
func everyField(of *ast.Definition) string {
	var selected []string
	for _, field := range of.Fields {
		target := graph.Schema().Types[field.Type.Name()]
		switch {
		case needsAny(field), target.Name == "Download", target.IsAbstractType(): // Each link to a download is a new one.
		case target.IsLeafType():
			selected = append(selected, field.Name)
		case strings.HasSuffix(target.Name, "Connection"):
			selected = append(selected, field.Name+" { totalCount }")
		case target.Fields.ForName("id") != nil:
			selected = append(selected, field.Name+" { id }")
		default:
			selected = append(selected, field.Name+" { __typename "+everyField(target)+" }")
		}
	}
	return strings.Join(selected, " ")
}

// requireSameAnswerTwice sends a keyed mutation again, and compares every field of the answers.
func requireSameAnswerTwice(t *testing.T, s *Server, root *ast.FieldDefinition, c call) {
	t.Helper()
	input, _ := c.arguments["input"].(V)
	arguments := With(c.arguments, "input", With(input, "idempotencyKey", "sent twice"))
	caller, selection := s.As(c.by), everyField(graph.Schema().Types[root.Type.Name()])
	first := caller.Call(root.Name, arguments, selection).OK()
	s.WritesNothing(func() {
		require.Equal(t, first.Raw, caller.Call(root.Name, arguments, selection).OK().Raw)
	})
}

func TestARepeatKeepsALinkAndTheDigitsOfDecimals(t *testing.T) {
	t.Parallel()
	s := Start(t)
	vendor := s.As("vendor")
	line := V{"description": "Cable", "quantity": "1.50", "unitAmount": "10.00"}
	create := Once(V{"accountID": vendor.NewAccount().ID, "issue": true, "lines": []V{line}})
	const selection = "id publicURL lines { quantity unitAmount }"
	first := vendor.Mutate("createInvoice", create, selection).OK()
	require.Contains(t, first.Get("publicURL").Str, "https://")

	vendor.Create("sendInvoice", Once(V{"invoiceID": first.Get("id").Str, "newLink": true}))
	require.Equal(t, first.Raw, vendor.Mutate("createInvoice", create, selection).OK().Raw)
	stored := s.Column("SELECT encode(coalesce(answer, sealed_answer), 'escape') FROM idempotency_keys")
	require.False(t, slices.ContainsFunc(stored, func(answer string) bool { return strings.Contains(answer, "Cable") }), "an answer is stored in the clear")
}

func TestARepeatMaySayTheSameInOtherWords(t *testing.T) {
	t.Parallel()
	vendor := Start(t).As("vendor")
	create := Once(V{"accountID": vendor.NewAccount().ID, "lines": []V{{"description": "Cable", "unitAmount": "10"}}})
	first := vendor.Create("createInvoice", create)

	spelledOut := With(With(create, "note", nil), "lines", V{"description": "Cable", "unitAmount": "10.00", "quantity": 1, "sac": nil})
	require.Equal(t, first, vendor.Create("createInvoice", spelledOut))
	refusal := vendor.Mutate("createInvoice", With(create, "note", "Another")).FailsAt(fault.Conflict, "idempotencyKey")
	require.Equal(t, "IDEMPOTENCY_KEY_REUSED", refusal.Get("extensions.reason").Str)
}
