package processes_test

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/store/backup"
	"github.com/teleops/teleops/store/storetest"
)

func (s site) backUp(args ...string) (path string) {
	s.t.Helper()
	path = filepath.Join(s.t.TempDir(), "teleops.zip")
	s.Succeeds(s.t, append([]string{"backup", path}, args...)...)
	return path
}

func filesIn(t *testing.T, path string) (names []string) {
	t.Helper()
	archive, err := backup.Open(path)
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	for _, entry := range archive.File {
		names = append(names, entry.Name)
	}
	return names
}

func at(t *testing.T, databaseURL string) *Server {
	t.Helper()
	s := Remote(t, "")
	s.Direct = storetest.Direct(t, databaseURL)
	return s
}

// ownedDatabase is as a managed service gives it: its owner is no superuser, so row security binds it.
func ownedDatabase(t *testing.T) (asOwner, asSuperuser string) {
	t.Helper()
	asSuperuser, owner := storetest.Empty.URL(t), "owner_"+strings.ToLower(rand.Text())
	admin := at(t, asSuperuser)
	admin.Exec(fmt.Sprintf("CREATE ROLE %[1]s LOGIN; ALTER DATABASE %s OWNER TO %[1]s", owner, admin.Column("SELECT current_database()")[0]))
	return strings.Replace(asSuperuser, "user="+admin.Column("SELECT current_user")[0], "user="+owner, 1), asSuperuser
}

func TestABackupComesBackWholeThroughAManagedDatabaseAndAPrivateOne(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	photo := Photo(s.SendToCrew(s.As("circle").NewTask(1)).Items[0], "EQUIPMENT_FOUND", 101)
	photoID, first := s.As("technician").Create("uploadPhoto", photo), s.backUp()
	info, err := os.Stat(first)
	require.NoError(t, err)
	require.Equal(t, "-rw-------", info.Mode().String())

	asOwner, asSuperuser := ownedDatabase(t)
	managed, second := []string{"--database-url", asOwner, "--data-dir", t.TempDir()}, filepath.Join(t.TempDir(), "second.zip")
	require.Contains(t, teleops.Succeeds(t, append([]string{"restore", first}, managed...)...), "the database, the keys and")
	require.Equal(t, s.Fingerprint(), at(t, asSuperuser).Fingerprint())
	running := teleops.Serve(t, asOwner, managed[2:]...)
	require.False(t, running.As("outsider").Sees(photoID))
	siteID := running.As("circle").NewSite()
	teleops.Succeeds(t, append([]string{"backup", second}, managed...)...)

	dir := DataDir(t)
	teleops.Succeeds(t, "restore", second, "--data-dir", dir)
	restored := teleops.Serve(t, "", "--data-dir", dir, "--public-url", "https://teleops.example")
	require.True(t, restored.WithToken(running.As("circle").Token).Sees(siteID), "a sign-in from before still works")
	require.Equal(t, photo["file"], pictureOf(restored, photoID))
	require.False(t, restored.As("outsider").Sees(photoID))
	teleops.Succeeds(t, "doctor", "--data-dir", dir)
}

func TestABackupOrARestoreThatIsRefusedWritesNothing(t *testing.T) {
	t.Parallel()
	s, empty, dir := newSite(t), storetest.Empty.URL(t), t.TempDir()
	path := s.backUp()
	whole, err := os.ReadFile(path)
	require.NoError(t, err)
	refused := func(cause string, args ...string) {
		t.Helper()
		status, output := s.Run(args...)
		require.Equal(t, 1, status, output)
		require.Contains(t, output, cause)
	}
	refused("a backup replaces nothing", "backup", path)
	refused("holds no Teleops installation", "backup", filepath.Join(dir, "none.zip"), "--database-url", empty)
	refused("the newest photo does not open", "backup", filepath.Join(dir, "none.zip"), "--files-url", filepath.Join(dir, "mistyped"))
	refused("which these settings lack", "backup", filepath.Join(dir, "none.zip"), "--encryption-keys", strings.Repeat("cd", 32))
	refused("there is no folder", "backup", filepath.Join(dir, "new")+"/")
	for _, command := range [][]string{{"ledger", "check"}, {"keys", "reseal"}} {
		refused("no database to be seen", append(command, "--database-url=", "--data-dir", filepath.Join(dir, "mistyped"))...)
		refused("holds no Teleops installation", append(command, "--database-url", empty)...)
	}
	if theirs := t.TempDir(); os.Chown(theirs, 65534, 65534) == nil { // Only root can.
		refused("restore as that user", "restore", path, "--database-url", empty, "--data-dir", theirs)
	}
	s.WritesNothing(func() { refused("the database is not empty", "restore", path) })

	flipped := slices.Clone(whole)
	flipped[len(whole)/3] ^= 1
	for cause, content := range map[string][]byte{"has been cut short": whole[:len(whole)-100], "is damaged": flipped, "is not a Teleops backup": []byte("PK")} {
		require.NoError(t, os.WriteFile(path, content, 0o600))
		refused(cause, "restore", path, "--database-url", empty, "--data-dir", dir)
	}
	left, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.Empty(t, left)

	require.NoError(t, errors.Join(os.WriteFile(path, whole, 0o600), os.WriteFile(filepath.Join(dir, "keys"), []byte(strings.Repeat("cd", 32)), 0o600)))
	refused("holds other keys", "restore", path, "--database-url", empty, "--data-dir", dir)
	require.Zero(t, count(t, at(t, empty), "pg_tables WHERE schemaname = 'public'"))
}
