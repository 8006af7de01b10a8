package pdf

const (
	labelWidth  = 130.0
	valueIndent = labelWidth + 12
	factPadding = 1.5
)

// Fact is a label and its value.
type Fact struct{ Label, Value string }

// Facts lists labels beside their values, leaving out those whose value is blank.
func (d *Document) Facts(facts ...Fact) {
	var block []strip
	for _, fact := range facts {
		value := d.cell(fact.Value, bodyStyle, margin+valueIndent, bodyWidth-valueIndent)
		if len(value.lines) == 0 {
			continue
		}
		label := d.cell(fact.Label, labelStyle, margin, labelWidth)
		block = append(block, row{cells: []cell{label, value}, padding: factPadding}.strips()...)
	}
	d.add(blockGap, block)
}
