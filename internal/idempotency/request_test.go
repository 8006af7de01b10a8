package idempotency_test

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/internal/idempotency"
)

const schema = `
	scalar Decimal
	scalar Time
	input Line { amount: Decimal!, quantity: Int = 1 }
	input PayInput { key: String!, at: Time, lines: [Line!], notify: Boolean = true }
	type Query { unused: Int }
	type Mutation { pay(input: PayInput!): Int, refund(input: PayInput!): Int }`

func hashOf(t *testing.T, sdl, field string) string {
	t.Helper()
	loaded := gqlparser.MustLoadSchema(&ast.Source{Input: sdl})
	document := gqlparser.MustLoadQueryWithRules(loaded, "mutation { "+field+" }", nil)
	hash, err := idempotency.Request{Schema: loaded, Field: document.Operations[0].SelectionSet[0].(*ast.Field)}.Hash()
	require.NoError(t, err)
	require.False(t, idempotency.IsFromFirstRelease(hash))
	return hex.EncodeToString(hash)
}

func TestHash(t *testing.T) {
	const request = `pay(input: {key: "k", at: "2026-01-31T04:00:00Z", lines: [{amount: "10.5"}]})`
	hash := hashOf(t, schema, request)

	t.Run("stays what databases hold", func(t *testing.T) {
		// The version, and the SHA-256 of {"arguments":{"input":{"at":"2026-01-31T04:00:00Z","key":"k","lines":[{"amount":"10.5"}]}},"mutation":"pay"}.
		require.Equal(t, "026ab5b9d02174795ebc41688aaab7b76248935b166dd57a09b482ae365e83e207", hash)
	})
	t.Run("outlasts new optional fields and new type names", func(t *testing.T) {
		later := strings.NewReplacer("PayInput", "Payment", "key: String!", "note: String, rush: Boolean = false, key: String!").Replace(schema)
		require.Equal(t, hash, hashOf(t, later, request))
		require.Equal(t, hash, hashOf(t, later, strings.Replace(request, "key:", "note: null, rush: false, key:", 1)))
	})
	t.Run("is the same for the same in other words", func(t *testing.T) {
		require.Equal(t, hash, hashOf(t, schema, `other: pay(input: {lines: {quantity: 1, amount: "10.50"}, notify: true, at: "2026-01-31T09:30:00+05:30", key: "k"})`))
	})
	t.Run("differs for another request", func(t *testing.T) {
		for _, change := range [][2]string{{"pay", "refund"}, {"10.5", "105"}, {"key:", "notify: false, key:"}, {"key:", "notify: null, key:"}, {"amount:", "quantity: 2, amount:"}} {
			require.NotEqual(t, hash, hashOf(t, schema, strings.Replace(request, change[0], change[1], 1)), change[1])
		}
	})
}
