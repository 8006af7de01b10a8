package picture

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"time"
)

// maxEXIF is what one JPEG segment holds, after its length and prefix.
const maxEXIF = math.MaxUint16 - 2 - len(exifPrefix)

// WithLocation returns a copy of a JPEG whose EXIF gives the position and the time of the
// fix, in place of any it gave before. The pixels and the other metadata are untouched,
// except that EXIF with no room left loses its preview, maker's notes and long values.
func WithLocation(jpeg []byte, at Location, when time.Time) ([]byte, error) {
	if !at.onEarth() {
		return nil, errors.New("embed a position: it is out of range")
	}
	place, ok := placeForEXIF(jpeg)
	if !ok {
		return nil, errors.New("embed a position: the file is not a whole JPEG")
	}
	old := parseTIFF(place.body)
	exif := withGPS(old, at, when)
	if len(exif) > maxEXIF {
		exif = withGPS(essentialsOf(old), at, when)
	}
	header := binary.BigEndian.AppendUint16([]byte{0xff, markerEXIF}, uint16(2+len(exifPrefix)+len(exif)))
	return slices.Concat(jpeg[:place.start], header, []byte(exifPrefix), exif, jpeg[place.end:]), nil
}

// placeForEXIF returns the EXIF segment, or an empty one where it belongs.
func placeForEXIF(file []byte) (segment, bool) {
	if format, _ := detect(file); format != JPEG {
		return segment{}, false
	}
	place := segment{start: 2, end: 2}
	for s := range segments(file) {
		switch {
		case s.marker == markerScan:
			return place, true
		case s.marker == markerJFIF && s.start == place.start && !place.isEXIF():
			place = segment{start: s.end, end: s.end} // JFIF has to come first.
		case s.isEXIF() && !place.isEXIF():
			place = s
		}
	}
	return segment{}, false
}

func withGPS(exif tiff, at Location, when time.Time) []byte {
	gps := directory{order: exif.order}
	gps.set(tagGPSVersion, typeByte, []byte{2, 3, 0, 0})
	gps.setText(tagNorthOrSouth, hemisphere(at.Latitude, "N", "S"))
	gps.setLongs(tagLatitude, typeRational, sexagesimal(at.Latitude)...)
	gps.setText(tagEastOrWest, hemisphere(at.Longitude, "E", "W"))
	gps.setLongs(tagLongitude, typeRational, sexagesimal(at.Longitude)...)
	if meters := at.AccuracyMeters; meters != nil && *meters > 0 {
		const perMeter = 1000
		gps.setLongs(tagAccuracy, typeRational, uint32(min(math.Round(*meters*perMeter), math.MaxUint32)), perMeter)
	}
	if when = when.UTC(); !when.IsZero() {
		gps.setText(tagGPSDate, when.Format("2006:01:02"))
		gps.setLongs(tagGPSTime, typeRational, uint32(when.Hour()), 1, uint32(when.Minute()), 1, uint32(when.Second()), 1)
	}
	root := exif.root()
	root.setLongs(tagGPS, typeLong, exif.add(gps))
	exif.setRoot(root)
	return exif.data
}

func hemisphere(angle float64, positive, negative string) string {
	if angle < 0 {
		return negative
	}
	return positive
}

// sexagesimal rounds before it divides, so that the seconds never come to 60.
func sexagesimal(angle float64) []uint32 {
	const second, minute, degree = 100_000, 60 * 100_000, 3600 * 100_000
	ticks := uint64(math.Round(math.Abs(angle) * degree))
	return []uint32{uint32(ticks / degree), 1, uint32(ticks % degree / minute), 1, uint32(ticks % minute), second}
}

// essentialsOf copies the short values of the two main directories into a block of under 55 KB.
func essentialsOf(old tiff) tiff {
	const mostFields, longestValue = 100, 256
	short := func(dir directory) directory {
		kept := directory{order: dir.order}
		for _, f := range dir.fields {
			holdsOffsets := slices.Contains([]uint16{tagDetails, tagGPS, tagInteroperability, tagMakerNote}, f.tag)
			if !holdsOffsets && len(f.value) <= longestValue && len(kept.fields) < mostFields {
				kept.set(f.tag, f.kind, f.value)
			}
		}
		return kept
	}
	exif := emptyTIFF(old.order)
	root := short(old.root())
	if details := short(old.child(tagDetails)); len(details.fields) > 0 {
		root.setLongs(tagDetails, typeLong, exif.add(details))
	}
	exif.setRoot(root)
	return exif
}
