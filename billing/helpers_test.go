package billing_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

// seller starts a server at a moment, with a tenant that has sold nothing yet. The ledger is checked when the test ends.
func seller(t *testing.T, moment string) (*Server, *Client) {
	t.Helper()
	s := start(t, moment)
	return s, s.As("backup")
}

func start(t *testing.T, moment string) *Server {
	t.Helper()
	s := Start(t)
	s.SetClock(moment)
	t.Cleanup(s.RequireBalanced)
	return s
}

func flat(amount string) string {
	return "charges: [{key: base, name: Fee, price: {model: FLAT, amount: " + amount + "}}]"
}

func perUnit(amount string) string {
	return "meters: [{key: uses, name: Uses}], charges: [{key: uses, name: Uses, meter: uses, price: {model: PER_UNIT, amount: " + amount + "}}]"
}

func bills(a Account) []string { return a.Each("invoices", "status", "total.amount") }

func on(subscriptionID string) V { return V{"subscriptionID": subscriptionID} }

func at(event V, moment string) V { return With(event, "occurredAt", At(moment).Format(time.RFC3339)) }

func creditsLeft(a Account) string {
	return strings.Join(Strings(a.Ask("creditBalances", V{"accountID": a.ID}, "available").OK().Get("#.available")), " ")
}

func spend(a Account, kind string, quantity int) *Response {
	return a.Step("spendCredits", V{"type": kind, "quantity": quantity}, "available")
}

func equal(t *testing.T, got []string, want ...string) {
	t.Helper()
	require.Equal(t, append([]string{}, want...), got)
}

func succeeded(codes []fault.Code) int {
	return len(slices.DeleteFunc(codes, func(code fault.Code) bool { return code != "" }))
}
