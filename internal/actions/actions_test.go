package actions_test

import (
	"context"
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
)

func isOpen(_ context.Context, status string) error {
	switch status {
	case "open":
		return nil
	case "unreadable":
		return errors.New("the database is down")
	}
	return fault.New(fault.Conflict, "CLOSED", "it is closed")
}

var table = actions.Table[string]{
	{Mutation: "close", Check: isOpen},
	{Mutation: "comment", Check: actions.All[string]()},
	{Mutation: "delete", Check: actions.All(isOpen, actions.Needs[string]("things.manage"))},
}

func TestTable(t *testing.T) {
	person := viewer.With(t.Context(), &viewer.Viewer{TenantID: "tenant"})
	available := func(ctx context.Context, status string) []string {
		names, err := table.Available(ctx, status)
		require.NoError(t, err)
		return names
	}
	t.Run("lists what it does not refuse", func(t *testing.T) {
		require.Equal(t, []string{"close", "comment"}, available(person, "open"))
		require.Equal(t, []string{"comment"}, available(person, "closed"))
		require.True(t, fault.Is(table.Require(person, "close", "closed"), fault.Conflict))
		require.True(t, fault.Is(table.Require(person, "delete", "open"), fault.Forbidden))
	})
	t.Run("lists nothing for a caller who can only read", func(t *testing.T) {
		for _, v := range []*viewer.Viewer{nil, {ReadOnly: true}, {Inspecting: true}} {
			require.Empty(t, available(viewer.With(t.Context(), v), "open"))
		}
	})
	t.Run("does not take a failure for a refusal", func(t *testing.T) {
		_, err := table.Available(person, "unreadable")
		require.ErrorContains(t, err, "the database is down")
	})
	t.Run("allows no mutation that it lacks", func(t *testing.T) {
		require.Error(t, table.Require(person, "reopen", "open"))
	})
}
