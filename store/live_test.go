package store_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/storetest"
)

func wakes(t *testing.T, changed <-chan time.Time) {
	t.Helper()
	select {
	case <-changed:
	case <-time.After(20 * time.Second):
		require.FailNow(t, "the watcher was not woken")
	}
}

func announce(t *testing.T, db *store.DB, topic string) {
	t.Helper()
	require.NoError(t, db.InTx(t.Context(), func(ctx context.Context) error { return db.Announce(ctx, topic) }))
}

func TestAnnouncementsLeaveOnlyAfterTheCommit(t *testing.T) {
	t.Parallel()
	config := store.Config{URL: storetest.Migrated.URL(t)}
	sender, receiver := storetest.Open(t, config), storetest.Open(t, config)
	changed, stop := receiver.Watch("task")
	defer stop()
	marker, stopMarker := receiver.Watch("marker")
	defer stopMarker()
	// Notices arrive in order, so once a later one is here an earlier one would be too.
	nothingCame := func() {
		t.Helper()
		for range 2 {
			announce(t, sender, "marker")
			wakes(t, marker)
		}
		require.Empty(t, changed)
	}

	require.Error(t, sender.InTx(t.Context(), func(ctx context.Context) error {
		return errors.Join(sender.Announce(ctx, "task"), errors.New("roll back"))
	}))
	nothingCame()
	require.NoError(t, sender.InTx(t.Context(), func(ctx context.Context) error {
		defer nothingCame()
		return sender.Announce(ctx, "task")
	}))
	wakes(t, changed)
}

func TestTransactionItselfNeverNotifies(t *testing.T) {
	t.Parallel()
	var statements []string
	type ownKey struct{}
	noteOwn := func(ctx context.Context, statement string) {
		if ctx.Value(ownKey{}) != nil && !strings.HasPrefix(statement, "SELECT set_config(") {
			statements = append(statements, statement)
		}
	}
	db := storetest.Open(t, store.Config{URL: storetest.Migrated.URL(t), OnStatement: noteOwn})
	changed, stop := db.Watch("task")
	defer stop()
	require.NoError(t, db.InTx(context.WithValue(t.Context(), ownKey{}, true), func(ctx context.Context) error {
		// Any statement now fails, NOTIFY included.
		_, err := db.ExecContext(ctx, "SAVEPOINT before; SELECT 1/0")
		require.Error(t, err)
		require.NoError(t, db.Announce(ctx, "task"))
		_, err = db.ExecContext(ctx, "ROLLBACK TO before")
		return err
	}))
	wakes(t, changed)
	require.Equal(t, []string{"BEGIN", "SAVEPOINT before; SELECT 1/0", "ROLLBACK TO before", "COMMIT"}, statements)
}

func TestWatchersReadAgainAfterAReconnect(t *testing.T) {
	t.Parallel()
	url := storetest.Migrated.URL(t)
	changed, stop := storetest.Open(t, store.Config{URL: url}).Watch("task")
	defer stop()
	exec(t, url, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN%'")
	wakes(t, changed)
}
