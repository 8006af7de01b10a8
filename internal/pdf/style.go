package pdf

// Lengths are in points, from the top left corner of an A4 page.
const (
	pageWidth  = 595.28
	pageHeight = 841.89
	margin     = 50.0
	bodyWidth  = pageWidth - 2*margin
	bodyBottom = pageHeight - 66
	blockGap   = 8.0
	headingGap = 18.0
	hairline   = 0.5
)

type shade struct{ red, green, blue int }

var (
	ink    = shade{31, 41, 55}
	muted  = shade{96, 106, 120}
	accent = shade{30, 64, 104}
	faint  = shade{214, 219, 226}
	wash   = shade{242, 244, 247}
)

type style struct {
	size  float64
	bold  bool
	shade shade
}

var (
	titleStyle       = style{size: 19, bold: true, shade: accent}
	subtitleStyle    = style{size: 10.5, shade: muted}
	headingStyle     = style{size: 12, bold: true, shade: accent}
	bodyStyle        = style{size: 10, shade: ink}
	labelStyle       = style{size: 10, shade: muted}
	columnTitleStyle = style{size: 9, bold: true, shade: ink}
	cellStyle        = style{size: 9, shade: ink}
	noteStyle        = style{size: 8, shade: muted}
)

// lineHeight leaves room for the signs that Indian scripts stack above and below a letter.
func (s style) lineHeight() float64 { return s.size * 1.5 }

func (s style) baseline() float64 { return s.size * 1.1 }
