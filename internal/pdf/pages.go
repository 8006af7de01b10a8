package pdf

// strip is a full-width slice of the document that no page break cuts.
type strip struct {
	gap          float64 // above it, except at the top of a page
	height       float64
	keepWithNext bool
	header       []strip // drawn first if this strip opens a page
	draw         func(c *canvas, top float64)
}

type placedStrip struct {
	strip
	top float64
}

func keptWithNext(block []strip) []strip {
	if len(block) > 0 {
		block[len(block)-1].keepWithNext = true
	}
	return block
}

func paginate(strips []strip) [][]placedStrip {
	var (
		pages [][]placedStrip
		page  []placedStrip
		top   = margin
	)
	place := func(s strip) {
		if len(page) > 0 {
			top += s.gap
		}
		page = append(page, placedStrip{s, top})
		top += s.height
	}
	for index, s := range strips {
		if len(page) > 0 && top+s.gap+roomNeeded(strips[index:]) > bodyBottom {
			pages, page, top = append(pages, page), nil, margin
			for _, repeated := range s.header {
				place(repeated)
			}
		}
		place(s)
	}
	return append(pages, page)
}

// roomNeeded is the height of the first strip with those it is kept with, or its own height
// if no page could hold them all.
func roomNeeded(strips []strip) float64 {
	first := strips[0]
	freshPage := bodyBottom - margin
	for _, repeated := range first.header {
		freshPage -= repeated.height
	}
	needed := first.height
	for next := 1; next < len(strips) && strips[next-1].keepWithNext; next++ {
		needed += strips[next].gap + strips[next].height
		if needed > freshPage {
			return first.height
		}
	}
	return needed
}
