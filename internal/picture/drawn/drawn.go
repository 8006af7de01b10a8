// Package drawn makes up photos of equipment racks for sample data, tests and benchmarks.
// The same seed gives the same scene at any size.
package drawn

import (
	"bytes"
	"image"
	"image/jpeg"
	"math/rand/v2"
)

// Scene returns the picture of a rack.
func Scene(seed uint64, width, height int) image.Image { return paint(seed, width, height) }

// JPEG returns a scene as a file without metadata.
func JPEG(seed uint64, width, height int) []byte { return encode(paint(seed, width, height), 85) }

// Large returns a scene as a phone would save it: 4032 by 3024, grainy, and about 5 MB.
func Large(seed uint64) []byte {
	const grainLevels = 31
	img := paint(seed, 4032, 3024)
	random := rand.NewPCG(seed, 1)
	for at := 0; at < len(img.Pix); at += 4 {
		grain := int(random.Uint64()%grainLevels) - grainLevels/2
		for channel := at; channel < at+3; channel++ {
			img.Pix[channel] = uint8(min(max(int(img.Pix[channel])+grain, 0), 255))
		}
	}
	return encode(img, 93)
}

func encode(img image.Image, quality int) []byte {
	var file bytes.Buffer
	if err := jpeg.Encode(&file, img, &jpeg.Options{Quality: quality}); err != nil {
		panic(err) // Only a side of over 65535 pixels fails.
	}
	return file.Bytes()
}
