package localpg

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestALinkToPgCtlLeadsToPostgreSQLsOwnFolder(t *testing.T) {
	own, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	links := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(own, "pg_ctl"), []byte("#!/bin/sh\necho 'pg_ctl (PostgreSQL) 99.0'\n"), 0o755))
	require.NoError(t, os.Symlink(filepath.Join(own, "pg_ctl"), filepath.Join(links, "pg_ctl")))
	t.Setenv("PATH", links)

	for _, given := range []string{"", links} {
		found, err := findPrograms(t.Context(), given, 0)
		require.NoError(t, err)
		require.Equal(t, own, found)
	}
}
