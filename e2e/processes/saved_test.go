package processes_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/app"
	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/secrets"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/store/backup"
	"github.com/teleops/teleops/store/files"
	"github.com/teleops/teleops/store/storetest"
)

// reshaped names, as "table.column", what a migration since a saved database changes on purpose. Each needs a test of its own.
var reshaped []string

// valuesOf returns a digest of each column, over all rows.
func valuesOf(s *Server) map[string]string {
	digests := map[string]string{}
	for _, table := range s.Column("SELECT table_name FROM information_schema.columns WHERE table_schema = 'public' AND column_name = 'id' AND table_name !~ '^(river|teleops)_'") {
		for _, line := range s.Column(fmt.Sprintf(`SELECT c.key || ' ' || md5(string_agg(r.id || c.value::text, '' ORDER BY r.id)) FROM %q r, jsonb_each(to_jsonb(r)) c GROUP BY c.key`, table)) {
			if column, digest, _ := strings.Cut(table+"."+line, " "); !slices.Contains(reshaped, column) {
				digests[column] = digest
			}
		}
	}
	return digests
}

// shapeOf leaves out the text of expressions, which PostgreSQL words a little differently once it has read them back.
func shapeOf(s *Server) []string {
	return s.Column(`SELECT concat_ws(' ', table_name, column_name, data_type, is_nullable, column_default) FROM information_schema.columns WHERE table_schema = 'public'
		UNION ALL SELECT concat_ws(' ', tablename, indexname) FROM pg_indexes WHERE schemaname = 'public'
		UNION ALL SELECT concat_ws(' ', tablename, policyname, translate(concat(qual, with_check), '()', '')) FROM pg_policies
		UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname) FROM pg_constraint WHERE connamespace = 'public'::regnamespace AND contype <> 'n'
		UNION ALL SELECT concat_ws(' ', proname, md5(prosrc)) FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY 1`)
}

// restoreSaved returns a database and a data folder, as the release that saved them left them.
func restoreSaved(t *testing.T, path string) (url, dir string) {
	t.Helper()
	archive, err := backup.Open(path)
	require.NoError(t, err)
	url, dir = storetest.Empty.URL(t), t.TempDir()
	storage, err := files.Open(t.Context(), filepath.Join(dir, "files"), time.Minute)
	require.NoError(t, err)
	in := backup.Installation{DatabaseURL: url, Programs: os.Getenv("TELEOPS_POSTGRES_BIN"), Files: storage}
	require.NoError(t, errors.Join(in.Restore(t.Context(), archive, filepath.Join(dir, "keys")), archive.Close()))
	return url, dir
}

func TestEverySavedDatabaseOpensWhole(t *testing.T) {
	t.Parallel()
	saved, err := filepath.Glob("testdata/saved-*.zip")
	require.NoError(t, err)
	require.NotEmpty(t, saved)
	for _, path := range saved {
		url, dir := restoreSaved(t, path)
		before := valuesOf(at(t, url))
		require.Greater(t, len(before), 1000)

		where := []string{"--database-url", url, "--data-dir", dir}
		teleops.Succeeds(t, append([]string{"migrate"}, where...)...)
		after := valuesOf(at(t, url))
		for column, digest := range before {
			assert.Equal(t, digest, after[column], "%s of %s has changed", column, path)
		}
		require.Equal(t, shapeOf(at(t, storetest.Migrated.URL(t))), shapeOf(at(t, url)), "a released migration has been edited")
		teleops.Succeeds(t, append([]string{"doctor"}, where...)...)

		keys, err := secrets.ReadKeys(filepath.Join(dir, "keys"))
		require.NoError(t, err)
		keys = append([]string{strings.Repeat("cd", 32)}, keys...)
		require.Regexp(t, `Sealed [1-9]`, teleops.Succeeds(t, append([]string{"keys", "reseal", "--encryption-keys", strings.Join(keys, ",")}, where...)...))
		s := Start(t, Options{DatabaseURL: url, Settings: func(own *app.Settings) { own.FilesURL, own.EncryptionKeys = filepath.Join(dir, "files"), keys }})
		requireRowsLoad(t, s)
		for _, photo := range s.As("circle").Query("{ photos { nodes { sha256 link(variant: ORIGINAL) { url } } } }").Get("photos.nodes").Array() {
			require.Equal(t, photo.Get("sha256").Str, fmt.Sprintf("%x", sha256.Sum256(s.File(photo.Get("link")))))
		}
		require.Contains(t, string(s.File(s.As("vendor").Query("{ invoices(first: 1) { nodes { file { url } } } }").Get("invoices.nodes.0.file"))), "%PDF-")
	}
}

// requireRowsLoad reads every row into its struct, which decodes what is stored as JSON.
func requireRowsLoad(t *testing.T, s *Server) {
	t.Helper()
	client, ctx := reflect.ValueOf(s.Services.DB.Client).Elem(), reflect.ValueOf(system.Context(t.Context()))
	for _, entity := range ent.Entities {
		loaded := client.FieldByName(entity.Name).MethodByName("Query").Call(nil)[0].MethodByName("All").Call([]reflect.Value{ctx})
		require.Nil(t, loaded[1].Interface(), entity.Name)
		require.Equal(t, count(t, s, strconv.Quote(entity.Table)), loaded[0].Len(), entity.Name)
	}
}
