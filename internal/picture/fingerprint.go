package picture

import (
	"encoding/binary"
	"image"
	"math"
	"slices"
)

// Fingerprint recognises a picture after it is resized, encoded again, turned or mirrored,
// but not after it is cropped. It is a stored format: a version byte, a 64-bit hash to look
// candidates up by, and a sketch of 32 by 32 grey levels to confirm them with.
type Fingerprint []byte

const (
	fingerprintVersion = 1
	hashAt             = 1
	sketchAt           = hashAt + 8
	sketchSide         = 32
	fingerprintSize    = sketchAt + sketchSide*sketchSide

	// minLikeness is the correlation of two sketches' detail that makes them one picture.
	minLikeness = 0.93
	// minDetail is the contrast, in grey levels, under which a picture counts as blank.
	minDetail = 1.0
	// maxDetail keeps a few hard edges, such as a frame or a caption, from deciding alone.
	maxDetail = 12.0
)

func fingerprintOf(img *image.YCbCr) Fingerprint {
	sketch := newPlane(sketchSide, sketchSide)
	resample(sketch, planesOf(img)[0])
	// With the long side always across, a quarter turn is no more than a mirroring.
	if img.Rect.Dy() > img.Rect.Dx() {
		sketch = sketchTurned(sketch, orientation{swapAxes: true})
	}
	return slices.Concat(binary.BigEndian.AppendUint64([]byte{fingerprintVersion}, hashOf(sketch)), sketch.samples)
}

// hashOf takes the signs of the lowest even cosine frequencies. The usual perceptual hash
// takes the odd ones too, and so changes when a messenger drops the orientation tag.
func hashOf(sketch plane) uint64 {
	const frequencies = 8
	var waves [frequencies + 1][sketchSide]float64
	for f := range waves {
		for at := range sketchSide {
			waves[f][at] = math.Cos(2 * math.Pi * float64(f) * (float64(at) + 0.5) / sketchSide)
		}
	}
	var hash uint64
	for bit := range 64 {
		across, down := bit/frequencies, bit%frequencies
		if bit == 0 {
			across = frequencies // The mean is always positive.
		}
		var sum float64
		for i, level := range sketch.samples {
			sum += float64(level) * waves[across][i%sketchSide] * waves[down][i/sketchSide]
		}
		const roundingNoise = 1e-6
		if sum > roundingNoise {
			band := (across + down) % 4 // Every band gets both low and high frequencies.
			hash |= 1 << (16*band + 2*(bit/frequencies) + down/4)
		}
	}
	return hash
}

// Bands returns the four 16-bit quarters of the hash, each to be indexed.
func (f Fingerprint) Bands() [4]int32 {
	var bands [4]int32
	if f.wellFormed() {
		for i := range bands {
			bands[i] = int32(binary.BigEndian.Uint16(f[hashAt+2*i:]))
		}
	}
	return bands
}

// Near returns a band and its 16 one-bit neighbours. Hashes within 7 bits of each other
// differ by at most one bit in some band, so looking up all four bands finds them all.
func Near(band int32) []int32 {
	near := []int32{band}
	for bit := range 16 {
		near = append(near, band^1<<bit)
	}
	return near
}

// Resembles reports whether both are of the same picture. A blank picture resembles nothing,
// not even itself.
func (f Fingerprint) Resembles(other Fingerprint) bool { return f.likeness(other) >= minLikeness }

func (f Fingerprint) likeness(other Fingerprint) float64 {
	if !f.wellFormed() || !other.wellFormed() {
		return 0
	}
	mine, best := detailOf(f.sketch()), 0.0
	for _, mirroring := range []orientation{{}, {mirrorX: true}, {mirrorY: true}, {mirrorX: true, mirrorY: true}} {
		best = max(best, correlation(mine, detailOf(sketchTurned(other.sketch(), mirroring))))
	}
	return best
}

func (f Fingerprint) wellFormed() bool {
	return len(f) == fingerprintSize && f[0] == fingerprintVersion
}

func (f Fingerprint) sketch() plane { return plane{f[sketchAt:], sketchSide, sketchSide, sketchSide} }

func sketchTurned(sketch plane, turn orientation) plane {
	turned := newPlane(sketchSide, sketchSide)
	turn.copy(turned, sketch)
	return turned
}

// detailOf is how far each cell stands out from its neighbours. That leaves out the lighting
// and the broad shapes, which photos of similar equipment share.
func detailOf(sketch plane) []float64 {
	detail := make([]float64, 0, len(sketch.samples))
	for y := 1; y < sketchSide-1; y++ {
		above, row, below := sketch.row(y-1), sketch.row(y), sketch.row(y+1)
		for x := 1; x < sketchSide-1; x++ {
			around := (float64(above[x]) + float64(below[x]) + float64(row[x-1]) + float64(row[x+1])) / 4
			detail = append(detail, min(max(float64(row[x])-around, -maxDetail), maxDetail))
		}
	}
	return detail
}

// correlation is 0 when either side has too little detail to tell.
func correlation(a, b []float64) float64 {
	var ab, aa, bb float64
	for i := range a {
		ab, aa, bb = ab+a[i]*b[i], aa+a[i]*a[i], bb+b[i]*b[i]
	}
	if min(aa, bb) < minDetail*minDetail*float64(len(a)) {
		return 0
	}
	return ab / math.Sqrt(aa*bb)
}
