package picture

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/picture/drawn"
)

// southWest is the position and time that exiftool wrote into the files in testdata.
func southWest(_, details, gps *directory) {
	gps.setText(tagNorthOrSouth, "S")
	gps.setLongs(tagLatitude, typeRational, 33, 1, 30, 1, 0, 1)
	gps.setText(tagEastOrWest, "W")
	gps.setLongs(tagLongitude, typeRational, 70, 1, 15, 1, 0, 1)
	gps.setLongs(tagAccuracy, typeRational, 9, 2)
	details.setText(tagTakenAt, "2024:02:03 04:05:06")
	details.setText(tagTakenOffset, "-03:00")
}

func TestEveryFormatGivesItsPositionAndTime(t *testing.T) {
	t.Parallel()
	files := everyFormat(t)
	files[JPEG] = withEXIF(files[JPEG], exifBlock(byteOrders[0], southWest))
	lastChunk := len(files[PNG]) - 12
	files[PNG] = slices.Insert(files[PNG], lastChunk, pngChunk("eXIf", exifBlock(byteOrders[1], southWest))...)
	for format, file := range files {
		picture := read(t, file)
		assert.Equal(t, &Location{-33.5, -70.25, new(4.5)}, picture.Location, format)
		assert.Equal(t, new("2024-02-03T04:05:06-03:00"), picture.TakenAt, format)
	}
}

func TestOnlyAWholePositionOnEarthCounts(t *testing.T) {
	t.Parallel()
	latitude := func(kind uint16, numbers ...uint32) func(*directory) {
		return func(gps *directory) { gps.setLongs(tagLatitude, kind, numbers...) }
	}
	for name, test := range map[string]struct {
		change func(gps *directory)
		want   *Location
	}{
		"north and east": {func(gps *directory) {
			gps.setText(tagNorthOrSouth, "N")
			gps.setText(tagEastOrWest, "e")
		}, &Location{33.5, 70.25, new(4.5)}},
		"on the equator":   {latitude(typeRational, 0, 1, 0, 1, 0, 1), &Location{0, -70.25, new(4.5)}},
		"signed fractions": {latitude(typeSignedRational, 10, 1, 0, 1, 900, 1), &Location{-10.25, -70.25, new(4.5)}},
		"accuracy of 0/0":  {func(gps *directory) { gps.setLongs(tagAccuracy, typeRational, 0, 0) }, &Location{-33.5, -70.25, nil}},
		"latitude of 0/0":  {latitude(typeRational, 0, 0, 0, 0, 0, 0), nil},
		"seconds of 0/0":   {latitude(typeRational, 33, 1, 30, 1, 0, 0), nil},
		"past the pole":    {latitude(typeRational, 90, 1, 1, 1, 0, 1), nil},
		"too few parts":    {latitude(typeRational, 33, 1), nil},
		"not fractions":    {latitude(typeLong, 33, 30, 0), nil},
		"past 180 degrees": {func(gps *directory) { gps.setLongs(tagLongitude, typeRational, 181, 1, 0, 1, 0, 1) }, nil},
		"no hemisphere":    {func(gps *directory) { gps.setText(tagEastOrWest, "") }, nil},
		"an empty block":   {func(gps *directory) { gps.fields = nil }, nil},
		"0,0": {func(gps *directory) {
			gps.setLongs(tagLatitude, typeRational, 0, 1, 0, 1, 0, 1)
			gps.setLongs(tagLongitude, typeRational, 0, 1, 0, 1, 0, 1)
		}, nil},
	} {
		for _, order := range byteOrders {
			exif := exifBlock(order, func(root, details, gps *directory) {
				southWest(root, details, gps)
				test.change(gps)
			})
			assert.Equal(t, test.want, locationOf(parseTIFF(exif)), name)
		}
	}
}

func TestTheTimeIsGivenAsTheFileHasIt(t *testing.T) {
	t.Parallel()
	for _, test := range []struct {
		taken, offset, changed string
		want                   *string
	}{
		{"2021:04:11 15:47:53", "+05:30", "2022:01:01 00:00:00", new("2021-04-11T15:47:53+05:30")},
		{"2021:04:11 15:47:53", "Z", "", new("2021-04-11T15:47:53+00:00")},
		{"2021:04:11 15:47:53", "   :  ", "", new("2021-04-11T15:47:53")},
		{"", "+05:30", "2022:01:01 00:00:00", new("2022-01-01T00:00:00")},
		{"0000:00:00 00:00:00", "", "", nil},
	} {
		exif := exifBlock(byteOrders[0], func(root, details, _ *directory) {
			details.setText(tagTakenAt, test.taken)
			details.setText(tagTakenOffset, test.offset)
			root.setText(tagChangedAt, test.changed)
		})
		assert.Equal(t, test.want, takenAtOf(parseTIFF(exif)))
	}
}

func TestBrokenMetadataOnGoodPixelsIsNoMetadata(t *testing.T) {
	t.Parallel()
	file, exif := drawn.JPEG(1, 16, 16), exifBlock(byteOrders[0], southWest)
	for _, broken := range [][]byte{nil, []byte("nonsense"), exif[:5], exif[:len(exif)/2], []byte("MM\x00*\xff\xff\xff\xff")} {
		picture := read(t, withEXIF(file, broken))
		assert.Nil(t, picture.Location)
		assert.Nil(t, picture.TakenAt)
	}
}

func TestALocationKeepsItsStoredForm(t *testing.T) {
	t.Parallel()
	stored, err := json.Marshal([]Location{{1, 2, nil}, {3, 4, new(0.5)}})
	require.NoError(t, err)
	assert.JSONEq(t, `[{"latitude":1,"longitude":2},{"latitude":3,"longitude":4,"accuracyMeters":0.5}]`, string(stored))
}

func FuzzHeadersAndMetadataNeverPanic(f *testing.F) {
	for _, file := range everyFormat(f) {
		f.Add(file)
	}
	f.Add(withEXIF(drawn.JPEG(1, 8, 8), exifBlock(byteOrders[1], southWest)))
	f.Fuzz(func(t *testing.T, file []byte) {
		format, err := detect(file)
		if err != nil {
			return
		}
		if size, err := codecs[format].measure(file); err == nil && size.checkLimits() == nil {
			require.LessOrEqual(t, size.memory(), int64(memoryBudget))
		}
		exif := parseTIFF(codecs[format].exif(file))
		_, _, _ = locationOf(exif), takenAtOf(exif), orientationOf(exif)
		if tagged, err := WithLocation(file, Location{Latitude: 1, Longitude: 2}, time.Time{}); err == nil {
			require.Equal(t, &Location{Latitude: 1, Longitude: 2}, locationOf(parseTIFF(exifOfJPEG(tagged))))
		}
	})
}
