package pdf

import (
	"slices"
	"strings"
	"testing"

	"github.com/go-text/typesetting/font"
	"github.com/stretchr/testify/require"
)

func TestEveryFontIsOnTheAssumedGrid(t *testing.T) {
	t.Parallel()
	for _, face := range append([]*typeface{latinRegular, latinBold}, shapedTypefaces...) {
		_, parsed := face.load()
		require.EqualValues(t, unitsPerEm, parsed.Upem(), face.name)
	}
}

func TestLatinIsMeasuredAsFpdfDrawsIt(t *testing.T) {
	t.Parallel()
	const text = "AVATAR office ₹1,200 Zoë �"
	c := newCanvas(newTypesetter(), "")
	for _, s := range []style{bodyStyle, titleStyle} {
		c.useStyle(s)
		require.InDelta(t, c.pdf.GetStringWidth(text), c.setter.width(text, s), 0.01)
	}
}

func TestWrappedLinesFitTheirRoom(t *testing.T) {
	t.Parallel()
	setter := newTypesetter()
	text := "Tower at कोल्हापुर " + strings.Repeat("SN8F3K", 20) + " " + strings.Repeat("கோயம்புத்தூர்", 5) + " محمد علی، ۱۲ " + strings.Repeat("بہاولپور", 12) + " done"
	for _, room := range []float64{40, 97, 300} {
		for _, line := range setter.wrap(text, bodyStyle, room) {
			require.LessOrEqual(t, setter.lineWidth(line, bodyStyle), room+0.01, line.String())
		}
	}
}

func shapedGlyphs(text string) []font.GID {
	var ids []font.GID
	setter := newTypesetter()
	for _, r := range visualOrder(splitRuns(newLine(text), bodyStyle)) {
		glyphs, _ := setter.shape(r, bodyStyle)
		for _, g := range glyphs {
			ids = append(ids, g.id)
		}
	}
	return ids
}

func TestArabicLettersJoinFromTheRight(t *testing.T) {
	t.Parallel()
	const (
		meem, nonJoiner        = "\u0645", "\u200c"
		initial, medial, final = "\ufee3", "\ufee4", "\ufee2"
	)
	require.Equal(t, slices.Concat(shapedGlyphs(final), shapedGlyphs(medial), shapedGlyphs(initial)), shapedGlyphs(meem+meem+meem))
	require.Equal(t, slices.Repeat(shapedGlyphs(meem), 2), shapedGlyphs(meem+nonJoiner+meem))
}

func TestArabicDigitsAreDrawnLeftToRight(t *testing.T) {
	t.Parallel()
	for _, digits := range [][2]string{{"\u0661", "\u0662"}, {"\u06f1", "\u06f2"}} {
		require.Equal(t, slices.Concat(shapedGlyphs(digits[0]), shapedGlyphs(digits[1]), shapedGlyphs("\u0645")), shapedGlyphs("\u0645"+digits[0]+digits[1]))
	}
}
