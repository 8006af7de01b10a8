package app_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestTheStatementCounterSeesEveryKindOfStatement(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	invitee := Invitee("counted")
	sent := strings.Join(s.Statements(func() { circle.Create("inviteMember", invitee) }), "\n")
	for _, kind := range []string{"set_config(", "BEGIN", "pg_advisory_xact_lock", `INSERT INTO "members"`, "river_job", "COMMIT"} {
		require.Contains(t, sent, kind)
	}
	require.Contains(t, s.Statements(func() { circle.Mutate("inviteMember", invitee) }), "ROLLBACK")
}

func TestAPlainReadTakesFourStatements(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 1})
	circle := s.As("circle")
	read := func() { circle.Query("{ tasks { nodes { title } } }") }
	read() // The first request also loads the caller's rights.
	require.Len(t, s.Statements(read), 4, "becoming the system, the sign-in, becoming the caller, and the page")
}
