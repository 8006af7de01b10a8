package apptest

import (
	"context"
	"testing"
	"time"

	"github.com/teleops/teleops/internal/origin"

	"github.com/stretchr/testify/require"
)

// Eventually waits for what gives no signal, such as a log line.
func Eventually(t testing.TB, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		require.False(t, time.Now().After(deadline), "it never came true")
	}
}

// Block makes writes to a table wait, until the returned function is called.
func (s *Server) Block(table string) (release func()) {
	s.t.Helper()
	return s.Hold("LOCK TABLE " + table + " IN SHARE MODE")
}

// Hold keeps the locks that a statement takes, until the returned function is called.
func (s *Server) Hold(statement string, args ...any) (release func()) {
	s.t.Helper()
	tx, err := s.Direct.BeginTx(s.t.Context(), nil)
	require.NoError(s.t, err)
	_, err = tx.ExecContext(s.t.Context(), statement, args...)
	require.NoError(s.t, err)
	return func() { require.NoError(s.t, tx.Rollback()) }
}

// WaitForBlocked returns when that many requests wait for a lock, in PostgreSQL or in the server.
func (s *Server) WaitForBlocked(requests int) {
	s.t.Helper()
	Eventually(s.t, func() bool {
		_, inServer := s.Services.DB.Waiting()
		return s.BlockedInDatabase()+inServer == requests
	})
}

// BlockedInDatabase returns how many connections wait for a lock.
func (s *Server) BlockedInDatabase() int {
	s.t.Helper()
	return len(s.Column("SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"))
}

// failOnLockOrder makes every test a test of the order of locks.
func (s *Server) failOnLockOrder(ctx context.Context, problem error) {
	s.t.Errorf("in %s, %v", origin.From(ctx).Operation, problem)
}

// WorkJobs works the queue until nothing in it is due. Otherwise jobs, such as mail, just wait there.
func (s *Server) WorkJobs() {
	s.t.Helper()
	stop, err := s.Services.DB.StartJobs(s.withClock(s.t.Context()))
	require.NoError(s.t, err)
	Eventually(s.t, func() bool {
		return len(s.Column("SELECT id FROM river_job WHERE state = 'running' OR state = 'available' AND (scheduled_at <= now() OR metadata ? 'snoozes')")) == 0
	})
	require.NoError(s.t, stop())
}
