package pdf

// A row of up to this many lines moves whole to the next page rather than split.
const unbrokenLines = 8

// cell is wrapped text at a position across the page.
type cell struct {
	lines       []textLine
	style       style
	left, width float64
	right       bool
}

func (d *Document) cell(text string, s style, left, width float64) cell {
	return cell{lines: d.setter.wrap(text, s, width), style: s, left: left, width: width}
}

// shortened bounds text that repeats on every page, which could otherwise fill them all.
func (d *Document) shortened(text cell, lines int) cell {
	if len(text.lines) > lines {
		const ellipsis = "…"
		room := text.width - d.setter.width(ellipsis, text.style)
		last := ""
		if fitting := d.setter.wrap(text.lines[lines-1].String(), text.style, room); len(fitting) > 0 {
			last = fitting[0].String()
		}
		text.lines = append(text.lines[:lines-1:lines-1], newLine(last+ellipsis))
	}
	return text
}

func (text cell) drawLine(c *canvas, line int, top float64) {
	if line >= len(text.lines) {
		return
	}
	left := text.left
	if text.right {
		left += text.width - c.setter.lineWidth(text.lines[line], text.style)
	}
	c.text(text.lines[line], text.style, left, top+text.style.baseline())
}

// row is cells side by side.
type row struct {
	cells   []cell
	padding float64 // above and below
	ruled   bool
	shaded  bool
}

// strips gives one strip for each line, so that a row taller than a page can cross pages.
func (r row) strips() []strip {
	lines, lineHeight := 0, 0.0
	for _, text := range r.cells {
		lines = max(lines, len(text.lines))
		lineHeight = max(lineHeight, text.style.lineHeight())
	}
	if r.ruled {
		lines = max(lines, 1)
	}
	strips := make([]strip, lines)
	for line := range strips {
		first, last := line == 0, line == lines-1
		above, height := 0.0, lineHeight
		if first {
			above = r.padding
			height += r.padding
		}
		if last {
			height += r.padding
		}
		strips[line] = strip{
			height:       height,
			keepWithNext: !last && (lines <= unbrokenLines || first || line == lines-2),
			draw: func(c *canvas, top float64) {
				if r.shaded && first {
					c.fill(margin, top, bodyWidth, float64(lines)*lineHeight+2*r.padding, wash)
				}
				for _, text := range r.cells {
					text.drawLine(c, line, top+above)
				}
				if r.ruled && last {
					c.rule(top+height, hairline, faint)
				}
			},
		}
	}
	return strips
}
