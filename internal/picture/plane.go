package picture

import "image"

// plane is one channel of a picture.
type plane struct {
	samples               []uint8
	width, height, stride int
}

func newPlane(width, height int) plane {
	return plane{make([]uint8, width*height), width, height, width}
}

func (p plane) row(y int) []uint8 { return p.samples[y*p.stride:][:p.width] }

// planesOf returns luma and the two chromas, which share the picture's memory.
func planesOf(img *image.YCbCr) [3]plane {
	size := img.Rect.Size()
	lastX, lastY := img.Rect.Max.X-1, img.Rect.Max.Y-1
	chromaWidth := img.COffset(lastX, img.Rect.Min.Y) + 1
	chromaHeight := img.COffset(img.Rect.Min.X, lastY)/img.CStride + 1
	return [3]plane{
		{img.Y, size.X, size.Y, img.YStride},
		{img.Cb, chromaWidth, chromaHeight, img.CStride},
		{img.Cr, chromaWidth, chromaHeight, img.CStride},
	}
}

// newCanvas has the layout that the JPEG encoder writes.
func newCanvas(size image.Point) *image.YCbCr {
	return image.NewYCbCr(image.Rectangle{Max: size}, image.YCbCrSubsampleRatio420)
}
