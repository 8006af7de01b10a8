package sheets_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/sheets"
)

func TestDatesAsPeopleTypeThem(t *testing.T) {
	t.Parallel()
	for _, cell := range []string{
		"2024-09-03", "2024/9/3", "20240903", "03/09/2024", "3.9.24", "03-09-2024 14:30", "2024-09-03T00:00:00Z", "3 Sep 2024", "3rd Sept, 2024", "03-SEP-24", "September 3, 2024", "45538",
	} {
		day, err := sheets.Date(cell, false)
		require.NoError(t, err, cell)
		require.Equal(t, "2024-09-03", day.String(), cell)
	}
	for _, cell := range []string{"31/02/2024", "2024", "3 Sep", "soon", "13/13/2024", "0000-01-01", "1/1/0000"} {
		_, err := sheets.Date(cell, false)
		require.Error(t, err, cell)
	}
}

func TestAFilesOwnDatesSayWhichComesFirst(t *testing.T) {
	t.Parallel()
	require.True(t, sheets.MonthFirst([]string{"01/02/2024", "01/13/2024"}, false))
	require.False(t, sheets.MonthFirst([]string{"01/02/2024", "13/01/2024"}, true))
	require.True(t, sheets.MonthFirst([]string{"01/02/2024"}, true))
}
