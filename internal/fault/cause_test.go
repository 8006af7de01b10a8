package fault_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
)

func asJSON(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func TestCause(t *testing.T) {
	t.Run("has its values in the message and as parameters", func(t *testing.T) {
		cause := fault.Because("X", "{amount} for {count} of {name}, as {allowed}",
			money.Money{MinorUnits: 123450, Currency: "INR"}, 3, fault.Quoted("a b"), fault.Choices{"A", "B", "C"})
		require.Equal(t, `INR 1234.50 for 3 of "a b", as A, B or C`, cause.Message)
		require.JSONEq(t, `{"amount": {"amount": "1234.50", "currency": "INR"}, "count": 3, "name": "a b", "allowed": ["A", "B", "C"]}`, asJSON(t, cause.Params))
	})
	t.Run("keeps a caller's text as text", func(t *testing.T) {
		require.Equal(t, "{second} %d and 2", fault.Because("X", "{first} and {second}", "{second} %d", 2).Message)
	})
	t.Run("cuts a long quotation short", func(t *testing.T) {
		require.Equal(t, strings.Repeat("é", 60)+"…", fault.Because("X", "{text}", fault.Quoted(strings.Repeat("é", 5000))).Params["text"])
	})
	t.Run("is found in a wrapped error", func(t *testing.T) {
		cause := fault.CauseOf(fmt.Errorf("corner 2 %w", fault.Because("X", "is {far}", 5)))
		require.Equal(t, fault.Cause{Message: "corner 2 is 5", Reason: "X", Params: fault.Params{"far": 5}}, cause)
	})
	t.Run("of a wait has the seconds", func(t *testing.T) {
		refusal := fault.TooOften(1500*time.Millisecond, fault.Because("X", "slow down"))
		require.Equal(t, fault.Cause{Message: "slow down: try again in 2s", Reason: "X", Params: fault.Params{"seconds": 2}}, refusal.Cause)
	})
}

func TestAnErrorHasTheReasonOfItsOnlyField(t *testing.T) {
	var inner, faults fault.Fields
	inner.Add("name", "TOO_LONG", "must have at most {most} characters", 5)
	faults.Include("admin", inner)
	require.Equal(t, fault.Cause{Message: "admin.name must have at most 5 characters", Reason: "TOO_LONG", Params: fault.Params{"most": 5}}, faults.As(fault.InvalidInput).Cause)

	faults.Add("slug", "REQUIRED", "is required")
	require.Equal(t, fault.Reason("SEVERAL_FAULTS"), faults.As(fault.InvalidInput).Reason)
}
