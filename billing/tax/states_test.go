package tax_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/tax"
)

func TestNearestState(t *testing.T) {
	t.Parallel()
	for typed, want := range map[string]string{
		"Maharastra":    "Maharashtra",
		"chattisgarh":   "Chhattisgarh",
		"Tamilnad":      "Tamil Nadu",
		"Utter Pradesh": "Uttar Pradesh",
		"Gujrat":        "Gujarat",
		"Georgia":       "",
		"Texas":         "",
		"Sindh":         "",
		"Iowa":          "",
		"":              "",
	} {
		t.Run(typed, func(t *testing.T) {
			t.Parallel()
			require.Equal(t, want, tax.NearestState(typed))
		})
	}
}
