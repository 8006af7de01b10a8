package store_test

import (
	"crypto/rand"
	"log/slog"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/app/sample"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/store/schemadiff"
	"github.com/teleops/teleops/store/storetest"
)

func exec(t *testing.T, url, statement string) {
	t.Helper()
	_, err := storetest.Direct(t, url).ExecContext(t.Context(), statement)
	require.NoError(t, err)
}

func TestMigrationsMatchTheEntSchema(t *testing.T) {
	t.Parallel()
	missing, err := schemadiff.Statements(t.Context(), storetest.Migrated.URL(t), storetest.Empty.URL(t))
	require.NoError(t, err)
	require.Empty(t, missing, "run `make migration NAME=…`")
}

func TestTheDiffNoticesDrift(t *testing.T) {
	t.Parallel()
	for drift, mend := range map[string]string{
		`ALTER TABLE sites DROP COLUMN radius_meters`:       `ADD COLUMN "radius_meters"`,
		`DROP INDEX handover_one_vendor_a_level`:            `CREATE UNIQUE INDEX "handover_one_vendor_a_level"`,
		`ALTER TABLE tasks DROP CONSTRAINT task_counts_fit`: `ADD CONSTRAINT "task_counts_fit"`,
		`CREATE TABLE strays (id text)`:                     `DROP TABLE "strays"`,
		`ALTER POLICY read ON sites USING (true)`:           `CREATE POLICY "read" ON "sites"`,
		`CREATE POLICY back_door ON tasks USING (true)`:     `DROP POLICY "back_door"`,
		`ALTER TABLE teams NO FORCE ROW LEVEL SECURITY`:     `ALTER TABLE "teams" ENABLE ROW LEVEL SECURITY, FORCE`,
	} {
		t.Run(drift, func(t *testing.T) {
			t.Parallel()
			url := storetest.Migrated.URL(t)
			exec(t, url, drift)
			missing, err := schemadiff.Statements(t.Context(), url, storetest.Empty.URL(t))
			require.NoError(t, err)
			require.Contains(t, strings.Join(missing, "\n"), mend)
		})
	}
}

func TestServersThatStartTogetherMigrateOnce(t *testing.T) {
	t.Parallel()
	url := storetest.Empty.URL(t)
	applied := make([][]string, 3)
	var running sync.WaitGroup
	for i := range applied {
		running.Go(func() {
			var err error
			applied[i], err = store.Migrate(t.Context(), url)
			assert.NoError(t, err)
		})
	}
	running.Wait()
	require.Equal(t, 1, strings.Count(strings.Join(append(append(applied[0], applied[1]...), applied[2]...), " "), "0001_"))
}

func TestDatabaseFromANewerReleaseIsRefused(t *testing.T) {
	t.Parallel()
	url := storetest.Migrated.URL(t)
	exec(t, url, "INSERT INTO teleops_migrations (version_id, is_applied) VALUES (9999, true)")
	_, err := store.Migrate(t.Context(), url)
	require.ErrorContains(t, err, "run a newer Teleops")
}

func TestBadURLIsRefusedWithoutItsPassword(t *testing.T) {
	t.Parallel()
	_, err := store.Migrate(t.Context(), "postgres://teleops:hunter2@localhost:port/db")
	require.ErrorContains(t, err, "read the database URL")
	require.NotContains(t, err.Error(), "hunter2")
}

func TestServerDoesNotStartWhereRowSecurityIsOff(t *testing.T) {
	t.Parallel()
	url := storetest.Migrated.URL(t)
	exec(t, url, "ALTER TABLE sites DISABLE ROW LEVEL SECURITY")
	_, err := store.Open(t.Context(), store.Config{URL: url, Connections: 1, Logger: slog.New(slog.DiscardHandler)})
	require.ErrorContains(t, err, "row security does not bind this database role on the tables [sites]")
}

func TestRowSecurityBindsEveryKindOfLoginRole(t *testing.T) {
	t.Parallel()
	for _, attributes := range []string{"SUPERUSER", "NOCREATEROLE", "BYPASSRLS CREATEROLE IN ROLE teleops_request"} {
		t.Run(attributes, func(t *testing.T) {
			t.Parallel()
			storetest.Migrated.URL(t) // So that teleops_request exists.
			admin, role := storetest.Empty.URL(t), "owner_"+strings.ToLower(rand.Text())
			exec(t, admin, "CREATE ROLE "+role+" LOGIN "+attributes+"; ALTER SCHEMA public OWNER TO "+role)
			url := strings.Replace(admin, "user=teleops", "user="+role, 1)
			_, err := store.Migrate(t.Context(), url)
			require.NoError(t, err)
			s := Start(t, Options{DatabaseURL: url})
			_, err = sample.Ensure(t.Context(), s.Services, Password, sample.Small)
			require.NoError(t, err)

			require.Equal(t, "KL-COK-001", scalar(s.As("outsider").Context(), t, s.Services.DB, "SELECT string_agg(code, ',') FROM sites"))
		})
	}
}
