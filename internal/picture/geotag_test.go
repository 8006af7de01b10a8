package picture

import (
	"bytes"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/bep/imagemeta"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	fix   = Location{Latitude: -33.8567844, Longitude: 151.9999999999, AccuracyMeters: new(4.25)}
	fixAt = time.Date(2025, 1, 1, 2, 3, 4, 0, time.FixedZone("", 5*3600))
)

// geotagged checks what holds for every file, and returns the tags as another reader sees them.
func geotagged(t *testing.T, file []byte) ([]byte, map[string]imagemeta.TagInfo) {
	t.Helper()
	before := slices.Clone(file)
	tagged, err := WithLocation(file, fix, fixAt)
	require.NoError(t, err)
	assert.Equal(t, before, file, "the original is left alone")
	assert.True(t, bytes.HasSuffix(tagged, sceneJPEG()[2:]), "the pixels are untouched")
	assert.Equal(t, 1, bytes.Count(tagged, []byte(exifPrefix)))

	var tags imagemeta.Tags
	_, err = imagemeta.Decode(imagemeta.Options{
		R: bytes.NewReader(tagged), ImageFormat: imagemeta.JPEG,
		HandleTag: func(tag imagemeta.TagInfo) error { tags.Add(tag); return nil },
	})
	require.NoError(t, err)
	latitude, longitude, err := tags.GetLatLong()
	require.NoError(t, err)
	assert.InDelta(t, fix.Latitude, latitude, 1e-8)
	assert.InDelta(t, fix.Longitude, longitude, 1e-8)
	assert.Equal(t, "2024:12:31", tags.EXIF()["GPSDateStamp"].Value)
	assert.Equal(t, "21:03:04", tags.EXIF()["GPSTimeStamp"].Value)
	assert.Equal(t, &Location{latitude, longitude, fix.AccuracyMeters}, read(t, tagged).Location)
	return tagged, tags.EXIF()
}

func TestAPositionIsEmbeddedWhereThereIsNoUsableEXIF(t *testing.T) {
	t.Parallel()
	geotagged(t, sceneJPEG())
	geotagged(t, withEXIF(sceneJPEG(), []byte("nonsense")))
}

func TestJFIFStaysFirst(t *testing.T) {
	t.Parallel()
	tagged, _ := geotagged(t, withSegment(sceneJPEG(), markerJFIF, []byte("JFIF\x00\x01\x01\x00\x00\x01\x00\x01\x00\x00")))
	assert.True(t, hasAt(tagged, 6, "JFIF"))
}

func TestEmbeddingAPositionKeepsTheOtherEXIFEvenWhenItIsFull(t *testing.T) {
	t.Parallel()
	for _, order := range byteOrders {
		for noteLength, noteKept := range map[int]bool{101: true, maxEXIF - 300: false} {
			note := bytes.Repeat([]byte{'n'}, noteLength)
			tagged, tags := geotagged(t, withEXIF(sceneJPEG(), exifBlock(order, func(root, details, gps *directory) {
				southWest(root, details, gps)
				gps.setLongs(tagLatitude, typeRational, 0, 0, 0, 0, 0, 0)
				setOrientation(root, 6)
				details.set(tagMakerNote, typeByte, note)
			})))
			assert.EqualValues(t, 6, tags["Orientation"].Value)
			assert.Equal(t, "2024:02:03 04:05:06", tags["DateTimeOriginal"].Value)
			assert.Equal(t, noteKept, bytes.Equal(note, parseTIFF(exifOfJPEG(tagged)).child(tagDetails).find(tagMakerNote).value))
		}
	}
}

func TestEmbeddingNeedsAJPEGAndAPositionOnEarth(t *testing.T) {
	t.Parallel()
	for _, file := range [][]byte{nil, sceneJPEG()[:40], asPNG(t, scene())} {
		_, err := WithLocation(file, fix, fixAt)
		require.ErrorContains(t, err, "not a whole JPEG")
	}
	for _, at := range []Location{{Latitude: 91}, {Longitude: math.NaN()}} {
		_, err := WithLocation(sceneJPEG(), at, fixAt)
		require.ErrorContains(t, err, "out of range")
	}
}
