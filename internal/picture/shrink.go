package picture

import (
	"image"
	"image/color"
	"image/draw"
)

// shrink returns a copy that fits a square, with transparency on white. It averages each
// plane as it is stored; x/image/draw would convert every pixel and take longer than decoding.
func shrink(img image.Image, longSide int) *image.YCbCr {
	small := newCanvas(fit(img.Bounds().Size(), longSide))
	if planar, ok := img.(*image.YCbCr); ok {
		from := planesOf(planar)
		for i, to := range planesOf(small) {
			resample(to, from[i])
		}
	} else {
		shrinkByRows(planesOf(small), img)
	}
	return small
}

func fit(size image.Point, longSide int) image.Point {
	long := max(size.X, size.Y)
	if long <= longSide {
		return size
	}
	scale := func(side int) int { return max((side*longSide+long/2)/long, 1) }
	return image.Pt(scale(size.X), scale(size.Y))
}

// shrinkByRows converts one row at a time, so that the picture is never held twice.
func shrinkByRows(to [3]plane, img image.Image) {
	bounds := img.Bounds()
	var averagers [3]*averager
	for i := range averagers {
		averagers[i] = newAverager(to[i], bounds.Dx(), bounds.Dy())
	}
	line := image.NewRGBA(image.Rect(0, 0, bounds.Dx(), 1))
	converted := newPlane(bounds.Dx(), len(to))
	luma, blue, red := converted.row(0), converted.row(1), converted.row(2)
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		draw.Draw(line, line.Rect, img, image.Pt(bounds.Min.X, y), draw.Src)
		for x := range luma {
			pixel := line.Pix[4*x:][:4]
			white := 255 - pixel[3] // The colours are premultiplied.
			luma[x], blue[x], red[x] = color.RGBToYCbCr(pixel[0]+white, pixel[1]+white, pixel[2]+white)
		}
		for i, a := range averagers {
			a.add(converted.row(i))
		}
	}
}

func resample(to, from plane) {
	a := newAverager(to, from.width, from.height)
	for y := range from.height {
		a.add(from.row(y))
	}
}

// averager takes a plane's rows from the top, and gives each target sample the mean of the
// area it covers. To keep to whole numbers, a source row is to.height units tall and a target
// row fromHeight units; columns likewise.
type averager struct {
	to                    plane
	fromWidth, fromHeight int
	rightEdges            []edge
	y, filled             int
	// columns holds the weighted sums for target row y, and totals their running total.
	columns []uint32
	totals  []int64
}

// edge lies so many units into a source column.
type edge struct{ column, units int }

func newAverager(to plane, fromWidth, fromHeight int) *averager {
	a := &averager{
		to: to, fromWidth: fromWidth, fromHeight: fromHeight,
		rightEdges: make([]edge, to.width),
		columns:    make([]uint32, fromWidth+1),
		totals:     make([]int64, fromWidth+1),
	}
	for x := range a.rightEdges {
		units := (x + 1) * fromWidth
		a.rightEdges[x] = edge{units / to.width, units % to.width}
	}
	return a
}

func (a *averager) add(row []uint8) {
	columns := a.columns[:len(row)]
	for left := a.to.height; left > 0; {
		weight := min(left, a.fromHeight-a.filled)
		for x, sample := range row {
			columns[x] += uint32(sample) * uint32(weight)
		}
		left -= weight
		if a.filled += weight; a.filled == a.fromHeight {
			a.finishRow()
		}
	}
}

func (a *averager) finishRow() {
	columns, totals, width := a.columns, a.totals[:len(a.columns)], int64(a.to.width)
	var total int64
	for x, sum := range columns {
		totals[x] = total
		total += int64(sum)
	}
	perUnit := 1 / (float64(a.fromWidth) * float64(a.fromHeight))
	row := a.to.row(a.y)
	var before int64
	for x, right := range a.rightEdges {
		through := totals[right.column]*width + int64(columns[right.column])*int64(right.units)
		row[x] = uint8(float64(through-before)*perUnit + 0.5)
		before = through
	}
	clear(columns)
	a.y, a.filled = a.y+1, 0
}
