package pdf

const sumWidth = 110.0

// Sum is one line of the totals under a table. A Strong one stands out.
type Sum struct {
	Label, Amount string
	Strong        bool
}

// Sums lists amounts at the right edge, all on one page.
func (d *Document) Sums(sums ...Sum) {
	var block []strip
	for _, sum := range sums {
		s := cellStyle
		if sum.Strong {
			s = columnTitleStyle
		}
		label := d.cell(sum.Label, s, margin, bodyWidth-sumWidth-2*cellInset)
		amount := d.cell(sum.Amount, s, margin+bodyWidth-sumWidth-cellInset, sumWidth)
		label.right, amount.right = true, true
		block = append(block, row{cells: []cell{label, amount}, padding: cellPadding / 2, shaded: sum.Strong}.strips()...)
	}
	if len(block) > 0 {
		keptWithNext(block[:len(block)-1])
	}
	d.add(blockGap, block)
}
