package relay_test

import (
	"context"
	"testing"

	"entgo.io/ent"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
)

type row struct{ batch *relay.Batch[*row] }

func (*row) NodeID() string                       { return "" }
func (*row) SortKey(string) any                   { return nil }
func (*row) Value(string) (ent.Value, error)      { return "", nil }
func (r *row) Batch() *relay.Batch[*row]          { return r.batch }
func (r *row) JoinBatch(batch *relay.Batch[*row]) { r.batch = batch }

func TestWhatOneCallerLoadedIsNotGivenToAnother(t *testing.T) {
	rows, loads := []*row{{}, {}}, 0
	relay.Link(rows)
	loadedFor := func(ctx context.Context, r *row) string {
		who, err := relay.Shared(ctx, r, "edge", func(ctx context.Context, _ []*row) (string, error) {
			loads++
			if system.Is(ctx) {
				return "the system", nil
			}
			return viewer.From(ctx).TenantID, nil
		})
		require.NoError(t, err)
		return who
	}
	vendor := viewer.With(t.Context(), &viewer.Viewer{TenantID: "vendor"})

	require.Equal(t, "the system", loadedFor(system.Context(vendor), rows[0]))
	require.Equal(t, "vendor", loadedFor(vendor, rows[0]))
	require.Equal(t, "vendor", loadedFor(vendor, rows[1]))
	require.Equal(t, "client", loadedFor(viewer.With(t.Context(), &viewer.Viewer{TenantID: "client"}), rows[1]))
	require.Equal(t, 3, loads)
}
