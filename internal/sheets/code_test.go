package sheets_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/sheets"
)

func TestCodeInExponentFormIsRefusedWithItsCure(t *testing.T) {
	t.Parallel()
	for _, cell := range []string{"6.93217E+12", "6,93217E+12", "6.93217e+12", "7E+12", "6.93217E12", "1.20E-04"} {
		require.ErrorContains(t, sheets.Code(cell), "format the column as Text", cell)
	}
}

func TestRealSerialWithAnEIsLeftAlone(t *testing.T) {
	t.Parallel()
	for _, cell := range []string{"12E45", "1E5", "1E-05", "007", "693217000123", "A6.9E+12", "1.2", ""} {
		require.NoError(t, sheets.Code(cell))
	}
}
