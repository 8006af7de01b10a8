package pdf

import (
	"fmt"
	"strings"
)

const (
	footerTop        = bodyBottom + 16
	footerTitleWidth = bodyWidth - 100
)

func (d *Document) drawFooter(c *canvas, page, pages int) {
	title := d.cell(strings.ReplaceAll(plain(d.title), "\n", " "), noteStyle, margin, footerTitleWidth)
	number := d.cell(fmt.Sprintf("Page %d of %d", page, pages), noteStyle, margin, bodyWidth)
	number.right = true

	c.rule(footerTop, hairline, faint)
	d.shortened(title, 1).drawLine(c, 0, footerTop+4)
	number.drawLine(c, 0, footerTop+4)
}
