package apptest

import (
	"strconv"
	"testing"
	"time"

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

// WaitForBlocked returns when that many statements wait for a lock.
func (s *Server) WaitForBlocked(statements int) {
	s.t.Helper()
	Eventually(s.t, func() bool {
		return s.Column("SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")[0] ==
			strconv.Itoa(statements)
	})
}

// WorkJobs works the queue until nothing in it is due. Otherwise jobs, such as mail, just wait there.
func (s *Server) WorkJobs() {
	s.t.Helper()
	stop, err := s.Services.DB.StartJobs(s.withClock(s.t.Context()))
	require.NoError(s.t, err)
	Eventually(s.t, func() bool {
		return len(s.Column("SELECT id FROM river_job WHERE state = 'running' OR state = 'available' AND scheduled_at <= now()")) == 0
	})
	require.NoError(s.t, stop())
}
