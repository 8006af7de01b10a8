package password_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/password"
)

func TestHashHasTheRecommendedCostAndOutlastsAChangeOfIt(t *testing.T) {
	hash, err := password.Hash(t.Context(), "correct horse")
	require.NoError(t, err)
	require.Regexp(t, `^\$argon2id\$v=19\$m=19456,t=2,p=1\$`, hash)

	t.Cleanup(password.CheapenForTests())
	for guess, want := range map[string]bool{"correct horse": true, "correct house": false} {
		matches, err := password.Matches(t.Context(), guess, hash)
		require.NoError(t, err)
		require.Equal(t, want, matches, guess)
	}
}
