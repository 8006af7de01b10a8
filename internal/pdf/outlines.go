package pdf

import (
	"fmt"
	"strings"

	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
)

// Bold glyphs are printed twice, this many font units apart. A stroke would smudge on screens,
// which never draw one thinner than a pixel.
const boldOffset = 36

type outlineKey struct {
	typeface *typeface
	id       font.GID
}

// drawOutlines draws shaped glyphs as paths, since fpdf reaches glyphs only by character and
// conjuncts have none.
func (c *canvas) drawOutlines(of *typeface, glyphs []glyph, s style, left, baseline float64) {
	offsets := []int32{0}
	if s.bold {
		offsets = []int32{-boldOffset / 2, boldOffset / 2}
	}
	scale := s.size / unitsPerEm
	var content strings.Builder
	fmt.Fprintf(&content, "q %.4f 0 0 %.4f %.2f %.2f cm\n", scale, scale, left, pageHeight-baseline)
	for _, g := range glyphs {
		path := c.outline(of, g.id)
		if path == "" {
			continue
		}
		// Moving the origin keeps a glyph's path the same everywhere, which compresses well.
		for _, offset := range offsets {
			fmt.Fprintf(&content, "q 1 0 0 1 %d %d cm %sf Q\n", g.x+offset, g.y, path)
		}
	}
	c.pdf.RawWriteStr(content.String() + "Q")
}

func (c *canvas) outline(of *typeface, id font.GID) string {
	key := outlineKey{of, id}
	path, known := c.outlines[key]
	if !known {
		outline, _ := c.setter.shaper(of).face.GlyphDataOutline(id)
		path = pathOperators(outline.Segments)
		c.outlines[key] = path
	}
	return path
}

func pathOperators(segments []opentype.Segment) string {
	var (
		path strings.Builder
		pen  opentype.SegmentPoint
	)
	write := func(operator string, points ...opentype.SegmentPoint) {
		for _, pen = range points {
			fmt.Fprintf(&path, "%.0f %.0f ", pen.X, pen.Y)
		}
		path.WriteString(operator + " ")
	}
	for _, segment := range segments {
		points := segment.ArgsSlice()
		switch segment.Op {
		case opentype.SegmentOpMoveTo:
			write("m", points...)
		case opentype.SegmentOpLineTo:
			write("l", points...)
		case opentype.SegmentOpQuadTo:
			// PDF has only cubic curves.
			write("c", twoThirdsTowards(pen, points[0]), twoThirdsTowards(points[1], points[0]), points[1])
		case opentype.SegmentOpCubeTo:
			write("c", points...)
		}
	}
	return path.String()
}

func twoThirdsTowards(from, to opentype.SegmentPoint) opentype.SegmentPoint {
	return opentype.SegmentPoint{X: (from.X + 2*to.X) / 3, Y: (from.Y + 2*to.Y) / 3}
}
