package pdf

import (
	"strings"
	"testing"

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
	text := "Tower at कोल्हापुर " + strings.Repeat("SN8F3K", 20) + " " + strings.Repeat("கோயம்புத்தூர்", 5) + " done"
	for _, room := range []float64{40, 97, 300} {
		for _, line := range setter.wrap(text, bodyStyle, room) {
			require.LessOrEqual(t, setter.width(line, bodyStyle), room+0.01, line)
		}
	}
}
