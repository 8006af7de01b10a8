package app_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestAnErrorAndEachOfItsFieldsHaveAReasonWithParameters(t *testing.T) {
	t.Parallel()
	s := Start(t)

	short := s.As("vendor").NewAccount().Step("debitWallet", V{"amount": INR("12.5"), "description": "A reason"})
	extensions := short.Fails(fault.InsufficientFunds).Get("extensions")
	require.Equal(t, "NOT_ENOUGH_IN_WALLET", extensions.Get("reason").Str)
	require.JSONEq(t, `{"required": {"amount": "12.50", "currency": "INR"}, "available": {"amount": "0.00", "currency": "INR"}}`, extensions.Get("params").Raw)

	site := V{"code": " ", "name": strings.Repeat("n", 999), "latitude": 1, "longitude": 1}
	extensions = s.As("circle").Mutate("createSite", site).Fails(fault.InvalidInput).Get("extensions")
	require.Equal(t, "SEVERAL_FAULTS", extensions.Get("reason").Str)
	require.JSONEq(t, `[
		{"path": "code", "message": "must not be blank", "reason": "REQUIRED"},
		{"path": "name", "message": "must have at most 200 characters", "reason": "TOO_LONG", "params": {"most": 200}}
	]`, extensions.Get("fields").Raw)

	require.Equal(t, "NOT_SIGNED_IN", s.Anonymous().Do("{ viewer { permissions } }").Fails(fault.Unauthenticated).Get("extensions.reason").Str)
	require.Equal(t, "GRAPHQL_INVALID", s.Anonymous().Do("{").Fails(fault.ParseFailed).Get("extensions.reason").Str)
}
