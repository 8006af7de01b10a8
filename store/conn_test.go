package store_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store"
)

func scalar(ctx context.Context, t *testing.T, db *store.DB, query string, args ...any) string {
	t.Helper()
	rows, err := db.QueryContext(ctx, query, args...)
	require.NoError(t, err)
	defer rows.Close()
	require.True(t, rows.Next(), rows.Err())
	var value string
	require.NoError(t, rows.Scan(&value))
	return value
}

func TestPooledConnectionNeverKeepsTheLastCaller(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 1})
	db, circle, outsider := s.Services.DB, s.As("circle").Context(), s.As("outsider").Context()
	sites := func(ctx context.Context) string { return scalar(ctx, t, db, "SELECT count(*) FROM sites") }
	all := s.Column("SELECT count(*) FROM sites")[0]
	inTurn := func() {
		t.Helper()
		require.Equal(t, []string{"9", "0", "1", all, "0", "9"},
			[]string{sites(circle), sites(t.Context()), sites(outsider), sites(system.Context(circle)), sites(t.Context()), sites(circle)})
	}
	inTurn()

	for _, ending := range []error{nil, errors.New("roll back")} {
		err := db.InTx(outsider, func(ctx context.Context) error {
			require.Equal(t, []string{all, "1", all}, []string{sites(system.Context(ctx)), sites(ctx), sites(system.Context(ctx))})
			return ending
		})
		require.Equal(t, ending, err)
		require.Equal(t, "1", sites(outsider), "the system's rights ended with the transaction")
		inTurn()
	}

	require.Error(t, db.InTx(outsider, func(ctx context.Context) error {
		_, err := db.ExecContext(system.Context(ctx), "SELECT 1/0")
		return err
	}))
	require.Equal(t, "1", sites(outsider))
	inTurn()
}

func TestPreparedStatementsAreReusedAndBounded(t *testing.T) {
	t.Parallel()
	db := Start(t, Options{Connections: 1}).Services.DB
	for range 3 {
		scalar(t.Context(), t, db, "SELECT $1::text -- again", "x")
	}
	require.Equal(t, "1", scalar(t.Context(), t, db, "SELECT count(*) FROM pg_prepared_statements WHERE statement LIKE '%-- again'"))
	for i := range 400 {
		scalar(t.Context(), t, db, fmt.Sprintf("SELECT $1::int + %d", i), 1)
	}
	require.Equal(t, "256", scalar(t.Context(), t, db, "SELECT count(*) FROM pg_prepared_statements"))
}

func TestWriteOutsideATransactionIsRefused(t *testing.T) {
	t.Parallel()
	s := Start(t)
	s.WritesNothing(func() {
		err := s.Services.DB.Team.Create().SetTenantID(s.As("crew").Viewer().TenantID).SetName("Loose").Exec(s.As("crew").Context())
		require.ErrorContains(t, err, "inside InTx")
	})
}

func TestPanicRollsBackAndFreesTheConnection(t *testing.T) {
	t.Parallel()
	s := Start(t, Options{Connections: 1})
	crew := s.As("crew")
	create := s.Services.DB.Team.Create().SetTenantID(crew.Viewer().TenantID).SetName("Half")
	s.WritesNothing(func() {
		require.Panics(t, func() {
			_ = s.Services.DB.InTx(crew.Context(), func(ctx context.Context) error { panic(create.SaveX(ctx)) })
		})
	})
	crew.Query(`{ teams { totalCount } }`)
}

func TestUnreachableDatabaseIsUnavailableAndThenRecovers(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, name := s.As("circle"), s.Column("SELECT current_database()")[0]
	other := Start(t)
	other.Exec("ALTER DATABASE " + name + " ALLOW_CONNECTIONS false")
	other.Exec("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = $1", name)

	failure := circle.Do(`{ sites { totalCount } }`)
	failure.Fails(fault.Unavailable)
	require.NotContains(t, failure.Body, name)
	require.Equal(t, 503, circle.Send("GET", "/readyz", nil).Status)
	require.Equal(t, 200, circle.Send("GET", "/healthz", nil).Status)

	other.Exec("ALTER DATABASE " + name + " ALLOW_CONNECTIONS true")
	circle.Query(`{ sites { totalCount } }`)
	require.Equal(t, 200, circle.Send("GET", "/readyz", nil).Status)
}
