// Package storetest gives each test a database of its own, on a real PostgreSQL.
package storetest

import (
	"context"
	"database/sql"
	"log"
	"log/slog"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/localpg"
)

var cluster *localpg.Scratch

// Main runs a package's tests with a cluster of their own. Call it from TestMain.
func Main(m *testing.M) {
	ctx := context.Background()
	var err error
	if cluster, err = localpg.StartScratch(ctx); err != nil {
		log.Fatal(err)
	}
	code := m.Run()
	if err := cluster.Discard(ctx); err != nil {
		log.Fatal(err)
	}
	os.Exit(code)
}

// Template is a database that is set up once, and copied for each test.
type Template struct{ name func() (string, error) }

var (
	// Empty has no tables.
	Empty = Template{func() (string, error) { return "template1", nil }}
	// Migrated has the tables, and no rows.
	Migrated = Empty.Then(func(ctx context.Context, url string) error {
		_, err := store.Migrate(ctx, url)
		return err
	})
)

// Then returns a template that is this one after setUp, which must leave no connection open.
func (tpl Template) Then(setUp func(ctx context.Context, url string) error) Template {
	return Template{sync.OnceValues(func() (string, error) {
		ctx := context.Background()
		name, err := tpl.copy(ctx)
		if err != nil {
			return "", err
		}
		return name, setUp(ctx, cluster.URL(name))
	})}
}

func (tpl Template) copy(ctx context.Context) (string, error) {
	original, err := tpl.name()
	if err != nil {
		return "", err
	}
	return cluster.NewDatabase(ctx, original)
}

// URL returns a superuser's address of a fresh copy, which is dropped when the test ends.
func (tpl Template) URL(t testing.TB) string {
	t.Helper()
	name, err := tpl.copy(t.Context())
	require.NoError(t, err)
	t.Cleanup(func() {
		_, err := cluster.Admin.ExecContext(context.Background(), "DROP DATABASE "+name+" WITH (FORCE)")
		require.NoError(t, err)
	})
	return cluster.URL(name)
}

// Open connects as the server does, until the test ends.
func Open(t testing.TB, config store.Config) *store.DB {
	t.Helper()
	config.Logger = slog.New(slog.DiscardHandler)
	if config.Connections == 0 {
		config.Connections = 10
	}
	db, err := store.Open(t.Context(), config)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

// Direct connects past both walls, to arrange a test or to see what was really stored.
func Direct(t testing.TB, url string) *sql.DB {
	t.Helper()
	db, err := sql.Open("postgres", url)
	require.NoError(t, err)
	t.Cleanup(func() { _ = db.Close() }) // A test may have cut its connections.
	return db
}
