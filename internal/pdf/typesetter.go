package pdf

import (
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/harfbuzz"
)

// typesetter shapes and measures text. Each document has its own, since the shaper keeps state.
type typesetter struct {
	shapers map[*typeface]*shaper
}

type shaper struct {
	face   *font.Face
	font   *harfbuzz.Font
	buffer *harfbuzz.Buffer
}

// glyph is placed in font units from the left end of its run's baseline.
type glyph struct {
	id   font.GID
	x, y int32
}

func newTypesetter() *typesetter { return &typesetter{shapers: map[*typeface]*shaper{}} }

func (t *typesetter) shaper(of *typeface) *shaper {
	if t.shapers[of] == nil {
		_, parsed := of.load()
		face := font.NewFace(parsed)
		t.shapers[of] = &shaper{face, harfbuzz.NewFont(face), harfbuzz.NewBuffer()}
	}
	return t.shapers[of]
}

func (t *typesetter) width(text string, s style) float64 { return t.lineWidth(newLine(text), s) }

func (t *typesetter) lineWidth(line textLine, s style) float64 {
	width := 0.0
	for _, r := range splitRuns(line, s) {
		width += t.runWidth(r, s)
	}
	return width
}

func (t *typesetter) runWidth(r run, s style) float64 {
	if r.typeface.needsShaping() {
		_, width := t.shape(r, s)
		return width
	}
	// fpdf neither kerns nor forms ligatures, so plain advances match what it draws.
	face, advance := t.shaper(r.typeface).face, 0.0
	for _, character := range r.text {
		id, _ := face.NominalGlyph(character)
		advance += float64(face.HorizontalAdvance(id))
	}
	return advance * s.size / unitsPerEm
}

func (t *typesetter) shape(r run, s style) (glyphs []glyph, width float64) {
	shaper := t.shaper(r.typeface)
	buffer := shaper.buffer
	buffer.Clear()
	buffer.Flags = harfbuzz.RemoveDefaultIgnorables
	buffer.AddRunes(r.text, 0, len(r.text))
	// Set here so that the machine's locale has no say in the letter forms.
	buffer.Props.Language = "und"
	// Set here because Arabic digits run against their script.
	buffer.Props.Direction = harfbuzz.LeftToRight
	if r.level == rightToLeft {
		buffer.Props.Direction = harfbuzz.RightToLeft
	}
	buffer.GuessSegmentProperties()
	buffer.Shape(shaper.font, nil)

	var pen int32
	for index, position := range buffer.Pos {
		glyphs = append(glyphs, glyph{buffer.Info[index].Glyph, pen + position.XOffset, position.YOffset})
		pen += position.XAdvance
	}
	return glyphs, float64(pen) * s.size / unitsPerEm
}
