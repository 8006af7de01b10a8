package picture

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/fault"
)

func jpegClaiming(marker byte, width, height uint16) []byte {
	file := sceneJPEG()
	for s := range segments(file) {
		if s.marker == markerBaseline {
			file[s.start+1] = marker
			binary.BigEndian.PutUint16(s.body[1:], height)
			binary.BigEndian.PutUint16(s.body[3:], width)
		}
	}
	return file
}

func pngClaiming(width, height uint32, interlace byte) []byte {
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height)
	return append([]byte(pngSignature), pngChunk("IHDR", append(header, 16, 6, 0, 0, interlace))...)
}

func heicClaiming(t testing.TB, width, height uint32) []byte {
	t.Helper()
	file := fixture(t, "turned.heic")
	size := file[bytes.Index(file, []byte("ispe"))+8:]
	binary.BigEndian.PutUint32(size, width)
	binary.BigEndian.PutUint32(size[4:], height)
	return file
}

// tiledHEICClaiming states its size only in the description of its grid.
func tiledHEICClaiming(width, height uint16) []byte {
	box := func(name, body string) string {
		return string(binary.BigEndian.AppendUint32(nil, uint32(8+len(body)))) + name + body
	}
	const version0, one = "\x00\x00\x00\x00", "\x00\x01"
	grid := binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(make([]byte, 4), width), height)
	return []byte(box("ftyp", "heic") + box("meta", version0+
		box("iinf", version0+one+box("infe", "\x02\x00\x00\x00"+one+"\x00\x00grid"))+
		box("iloc", "\x01\x00\x00\x00\x04\x00"+one+one+one+"\x00\x00"+one+"\x00\x00\x00\x08")+
		box("idat", string(grid))))
}

func TestAFileMayFillTheByteLimitButNotPassIt(t *testing.T) {
	t.Parallel()
	file := make([]byte, MaxBytes+1)
	copy(file, sceneJPEG())
	read(t, file[:MaxBytes])
	assert.Equal(t, map[string]any{"limit": "photoBytes", "maximum": MaxBytes}, refusal(t, file).Details)
}

func TestTooManyPixelsAreRefusedFromTheHeader(t *testing.T) {
	t.Parallel()
	for name, file := range map[string][]byte{
		"JPEG":       jpegClaiming(markerBaseline, 12000, 9200),
		"PNG":        pngClaiming(20000, 20000, 0),
		"thin PNG":   pngClaiming(1, 1e6, 0),
		"costly PNG": pngClaiming(12000, 9000, 1),
		"HEIC":       heicClaiming(t, 12000, 9000),
		"tiled HEIC": tiledHEICClaiming(20000, 20000),
		"huge HEIC":  heicClaiming(t, 1<<32-1, 1<<32-1),
		"WebP":       []byte("RIFF\x16\x00\x00\x00WEBPVP8X\x0a\x00\x00\x00\x00\x00\x00\x00\xff\x3f\x00\xff\x3f\x00"),
	} {
		refused := refusal(t, file)
		assert.Equal(t, fault.LimitExceeded, refused.Code, name)
		assert.Equal(t, "photoPixels", refused.Details["limit"], name)
	}
}

func TestTheLargeModesOfPhonesAreWithinTheLimitsAndTheBudget(t *testing.T) {
	t.Parallel()
	for _, file := range [][]byte{
		jpegClaiming(markerBaseline, 12000, 9000), jpegClaiming(markerProgressive, 12000, 9000), heicClaiming(t, 8192, 6144),
	} {
		format, err := detect(file)
		require.NoError(t, err)
		size, err := codecs[format].measure(file)
		require.NoError(t, err)
		require.NoError(t, size.checkLimits())
		assert.LessOrEqual(t, size.memory()+MaxBytes, int64(memoryBudget))
	}
}

func TestAJPEGOfEndlessScansIsRefusedBeforeDecoding(t *testing.T) {
	t.Parallel()
	file := sceneJPEG()
	scan, end := bytes.Index(file, []byte{0xff, markerScan}), len(file)-2
	_, err := measureJPEG(slices.Concat(file[:end], bytes.Repeat(file[scan:end], maxScans), file[end:]))
	require.ErrorIs(t, err, errDamaged)
}

func TestReadStopsWithItsContext(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(ctx, sceneJPEG())
	require.ErrorIs(t, err, context.Canceled)
}
