package tax_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/billing/tax"
)

func TestGSTINIsCheckedByItsLastCharacter(t *testing.T) {
	t.Parallel()
	for _, valid := range []string{"24AAQCA8719H1ZC", "29AABCR1718E1ZL", "05AAACG2115R1ZN"} {
		require.NoError(t, tax.CheckGSTIN(valid))
		for at := 2; at < len(valid); at++ {
			require.ErrorContains(t, tax.CheckGSTIN(valid[:at]+"0"+valid[at+1:]), "mistyped")
		}
	}
	require.ErrorContains(t, tax.CheckGSTIN("01AABCE2207R1Z5"), "mistyped")
	require.ErrorContains(t, tax.CheckGSTIN("25AABCE2207R1Z5"), "no state's code")
	require.ErrorContains(t, tax.CheckGSTIN("24AAQCA8719H1Z"), "15 capitals")
}
