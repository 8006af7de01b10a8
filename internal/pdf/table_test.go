package pdf_test

import (
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
)

var columns = []pdf.Column{{Title: "Item", Weight: 3}, {Title: "Amount", Weight: 1, Right: true}}

func tablePages(t *testing.T, columns []pdf.Column, rows ...[]string) []page {
	t.Helper()
	document := pdf.New("", "")
	document.Table(columns, rows)
	return read(t, document)
}

func TestHeaderRepeatsAndShortRowsStayWhole(t *testing.T) {
	t.Parallel()
	var rows [][]string
	for range 40 {
		rows = append(rows, []string{"first\nsecond\nthird\nlast"})
	}
	pages := tablePages(t, columns, rows...)
	require.Greater(t, len(pages), 2)
	for _, p := range pages {
		require.Equal(t, []string{"Item", "Amount", "first"}, texts(p.Body[:3]))
	}
}

func TestCellTallerThanAPageLosesNothing(t *testing.T) {
	t.Parallel()
	serial := strings.Repeat("SN8F3K0017", 1000)
	pages := tablePages(t, columns, []string{serial})
	require.Greater(t, len(pages), 1)
	var shown []string
	for _, p := range pages {
		require.Equal(t, []string{"Item", "Amount"}, texts(p.Body[:2]))
		shown = append(shown, texts(p.Body[2:])...)
	}
	require.Equal(t, serial, strings.Join(shown, ""))
}

func TestRightColumnLinesUpItsLastDigits(t *testing.T) {
	t.Parallel()
	amounts := tablePages(t, columns, []string{"", "1"}, []string{"", "11"}, []string{"", "111"})[0].Body[2:]
	digit := amounts[0].X - amounts[1].X
	require.Positive(t, digit)
	require.InDelta(t, digit, amounts[1].X-amounts[2].X, 0.05)
}

func TestUnusableWeightsShareTheWidthEqually(t *testing.T) {
	t.Parallel()
	weighted := func(weight float64) []page {
		return tablePages(t, []pdf.Column{{Title: "A", Weight: weight}, {Title: "B", Weight: 1}})
	}
	for _, weight := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		require.Equal(t, weighted(1), weighted(weight))
	}
}

func TestCellWithoutAColumnFailsRatherThanVanishes(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	document.Table(columns, [][]string{{"Cable", "₹10", "extra"}})
	require.ErrorContains(t, document.Write(io.Discard), "3 cells for 2 columns")
}
