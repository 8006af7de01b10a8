package secrets_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/secrets"
)

func TestValueOpensUnderAnOldKeyAndOnlyForItsPurpose(t *testing.T) {
	t.Parallel()
	path := filepath.Join(t.TempDir(), "data", "keys")
	first, err := secrets.FromFile(path)
	require.NoError(t, err)
	info, err := os.Stat(path)
	require.NoError(t, err)
	require.Equal(t, os.FileMode(0o600), info.Mode())
	sealed := first.Seal([]byte("secret"), "row 1")
	require.NotContains(t, string(sealed), "secret")

	old, err := os.ReadFile(path)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path, []byte("\ufeff"+secrets.NewKey()+"\r\n"+string(old)), 0o600))
	rotated, err := secrets.FromFile(path)
	require.NoError(t, err)
	plain, err := rotated.Open(sealed, "row 1")
	require.NoError(t, err)
	require.Equal(t, "secret", string(plain))

	_, err = rotated.Open(sealed, "row 2")
	require.Error(t, err)
	_, err = first.Open(rotated.Seal(plain, "row 1"), "row 1")
	require.ErrorIs(t, err, secrets.ErrUnknownKey)
	_, err = secrets.New("too short")
	require.ErrorContains(t, err, "64 hexadecimal digits")
}
