package picture

import (
	"crypto/sha256"
	"fmt"
	"image"
	"image/color"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/draw"

	"github.com/teleops/teleops/internal/picture/drawn"
)

func fingerprinted(img image.Image) Fingerprint { return fingerprintOf(shrink(img, displaySide)) }

func isCandidate(a, b Fingerprint) bool {
	for i, band := range a.Bands() {
		if slices.Contains(Near(band), b.Bands()[i]) {
			return true
		}
	}
	return false
}

func assertRecognised(t *testing.T, original, again Fingerprint, what any) {
	t.Helper()
	assert.True(t, isCandidate(original, again), "%v is looked up", what)
	assert.True(t, original.Resembles(again) && again.Resembles(original), "%v is confirmed", what)
}

func TestAPictureIsRecognisedResizedAndEncodedAgain(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		img := drawn.Scene(seed, 800, 600)
		for percent, quality := range map[int]int{100: 20, 61: 70, 25: 50} {
			again := read(t, asJPEG(t, resized(img, draw.ApproxBiLinear, percent), quality))
			assertRecognised(t, fingerprinted(img), again.Fingerprint, fmt.Sprintf("scene %d at %d%%", seed, percent))
		}
	}
}

func TestAPictureIsRecognisedInEveryFormat(t *testing.T) {
	t.Parallel()
	for format, file := range everyFormat(t) {
		assertRecognised(t, fingerprinted(scene()), read(t, file).Fingerprint, format)
	}
}

func TestAPictureIsRecognisedAfterLosingItsOrientationTag(t *testing.T) {
	t.Parallel()
	for tag := 1; tag <= 8; tag++ {
		assertRecognised(t, fingerprinted(scene()), read(t, asJPEG(t, storedAs(scene(), tag), 80)).Fingerprint, tag)
	}
}

func TestADrawnSceneIsTheSameAtAnySize(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		assertRecognised(t, fingerprinted(drawn.Scene(seed, 640, 480)), fingerprinted(drawn.Scene(seed, 1000, 750)), seed)
	}
}

func TestSimilarRacksDoNotResembleEachOtherAndAreSeldomCandidates(t *testing.T) {
	t.Parallel()
	var earlier []Fingerprint
	pairs, candidates := 0, 0
	for seed := range uint64(80) {
		rack := fingerprinted(drawn.Scene(seed, 320, 240))
		for _, other := range earlier {
			require.False(t, rack.Resembles(other), "scene %d", seed)
			if pairs++; isCandidate(rack, other) {
				candidates++
			}
		}
		earlier = append(earlier, rack)
	}
	assert.Less(t, candidates, pairs/50)
}

func TestASecondShotOfTheSameRackIsAnotherPicture(t *testing.T) {
	t.Parallel()
	rack := drawn.Scene(4, 660, 500)
	shotFrom := func(left, top int) Fingerprint {
		return fingerprinted(painted(640, 480, func(x, y int) color.Color { return rack.At(left+x, top+y) }))
	}
	assert.False(t, shotFrom(0, 0).Resembles(shotFrom(12, 6)))
}

func TestBlankPicturesResembleNothing(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(1, 2))
	for name, level := range map[string]func(x, y int) int{
		"white":          func(int, int) int { return 255 },
		"a covered lens": func(int, int) int { return random.IntN(12) },
		"a lit wall":     func(x, y int) int { return 80 + x/4 + y/5 },
	} {
		blank := fingerprinted(painted(320, 240, func(x, y int) color.Color { return color.Gray{uint8(level(x, y))} }))
		assert.False(t, blank.Resembles(blank), name)
		assert.False(t, blank.Resembles(fingerprinted(scene())), name)
	}
}

func TestAMalformedFingerprintResemblesNothing(t *testing.T) {
	t.Parallel()
	good := fingerprinted(scene())
	for _, bad := range []Fingerprint{nil, good[:20], append(Fingerprint{fingerprintVersion + 1}, good[1:]...)} {
		assert.False(t, good.Resembles(bad) || bad.Resembles(good))
		assert.Zero(t, bad.Bands())
	}
}

func TestEveryHashWithinSevenBitsIsACandidate(t *testing.T) {
	t.Parallel()
	original, random := fingerprinted(scene()), rand.New(rand.NewPCG(1, 2))
	assert.Len(t, Near(0xffff), 17)
	for range 1000 {
		changed := slices.Clone(original)
		for _, bit := range random.Perm(64)[:7] {
			changed[hashAt+bit/8] ^= 1 << (bit % 8)
		}
		require.True(t, isCandidate(original, changed))
	}
}

func TestAFingerprintKeepsItsStoredForm(t *testing.T) {
	t.Parallel()
	pattern := fingerprinted(painted(96, 64, func(x, y int) color.Color { return color.Gray{uint8(x*x + 3*x*y + 7*y)} }))
	assert.Equal(t, "320e71f9a4921f5456f5c2ae06cdb59265788c04e85e643d083bf83678125e75", fmt.Sprintf("%x", sha256.Sum256(pattern)))
}
