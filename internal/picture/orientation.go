package picture

import "image"

// orientation is how to make stored pixels upright: mirror them, then swap the axes.
type orientation struct{ mirrorX, mirrorY, swapAxes bool }

var exifOrientations = map[uint32]orientation{
	2: {mirrorX: true},
	3: {mirrorX: true, mirrorY: true},
	4: {mirrorY: true},
	5: {swapAxes: true},
	6: {mirrorY: true, swapAxes: true},
	7: {mirrorX: true, mirrorY: true, swapAxes: true},
	8: {mirrorX: true, swapAxes: true},
}

func orientationOf(exif tiff) orientation {
	return exifOrientations[exif.root().number(tagOrientation)]
}

func (o orientation) size(stored image.Point) image.Point {
	if o.swapAxes {
		return image.Pt(stored.Y, stored.X)
	}
	return stored
}

// apply takes a picture made by newCanvas.
func (o orientation) apply(stored *image.YCbCr) *image.YCbCr {
	if o == (orientation{}) {
		return stored
	}
	upright := newCanvas(o.size(stored.Rect.Size()))
	from := planesOf(stored)
	for i, to := range planesOf(upright) {
		o.copy(to, from[i])
	}
	return upright
}

func (o orientation) copy(to, from plane) {
	start, stepX, stepY := 0, 1, from.stride
	if o.mirrorX {
		start, stepX = start+from.width-1, -stepX
	}
	if o.mirrorY {
		start, stepY = start+(from.height-1)*from.stride, -stepY
	}
	if o.swapAxes {
		stepX, stepY = stepY, stepX
	}
	for y := range to.height {
		at, row := start+y*stepY, to.row(y)
		for x := range row {
			row[x] = from.samples[at]
			at += stepX
		}
	}
}
