package picture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/jpeg"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/image/draw"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
)

var byteOrders = []byteOrder{binary.BigEndian, binary.LittleEndian}

// scene is what the files in testdata show.
func scene() image.Image { return drawn.Scene(1, 320, 240) }

func sceneJPEG() []byte { return drawn.JPEG(1, 320, 240) }

func fixture(t testing.TB, name string) []byte {
	t.Helper()
	file, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return file
}

func everyFormat(t testing.TB) map[Format][]byte {
	t.Helper()
	return map[Format][]byte{JPEG: sceneJPEG(), PNG: asPNG(t, scene()), HEIC: fixture(t, "turned.heic"), WebP: fixture(t, "turned.webp")}
}

func read(t testing.TB, file []byte) *Picture {
	t.Helper()
	picture, err := Read(t.Context(), file)
	require.NoError(t, err)
	return picture
}

func refusal(t testing.TB, file []byte) *fault.Error {
	t.Helper()
	_, err := Read(t.Context(), file)
	var refused *fault.Error
	require.ErrorAs(t, err, &refused)
	return refused
}

func asJPEG(t testing.TB, img image.Image, quality int) []byte {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, jpeg.Encode(&file, img, &jpeg.Options{Quality: quality}))
	return file.Bytes()
}

func asPNG(t testing.TB, img image.Image) []byte {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, img))
	return file.Bytes()
}

func pixelsOf(t testing.TB, file []byte) image.Image {
	t.Helper()
	img, err := jpeg.Decode(bytes.NewReader(file))
	require.NoError(t, err)
	return img
}

func painted(width, height int, colorAt func(x, y int) color.Color) *image.RGBA {
	img := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			img.Set(x, y, colorAt(x, y))
		}
	}
	return img
}

func resized(img image.Image, by draw.Scaler, percent int) image.Image {
	small := image.NewRGBA(image.Rectangle{Max: img.Bounds().Size().Mul(percent).Div(100)})
	by.Scale(small, small.Rect, img, img.Bounds(), draw.Src, nil)
	return small
}

// storedAs returns the pixels that a camera stores under an orientation tag.
func storedAs(upright image.Image, tag int) image.Image {
	width, height := upright.Bounds().Dx(), upright.Bounds().Dy()
	right, bottom := width-1, height-1
	if tag >= 5 {
		width, height = height, width
	}
	return painted(width, height, func(x, y int) color.Color {
		shownAt := [...]image.Point{
			1: {x, y}, 2: {right - x, y}, 3: {right - x, bottom - y}, 4: {x, bottom - y},
			5: {y, x}, 6: {right - y, x}, 7: {right - y, bottom - x}, 8: {y, bottom - x},
		}[tag]
		return upright.At(shownAt.X, shownAt.Y)
	})
}

func requireLooksLike(t testing.TB, want image.Image, file []byte) {
	t.Helper()
	got := pixelsOf(t, file)
	require.Equal(t, want.Bounds(), got.Bounds())
	var sum float64
	for y := range got.Bounds().Dy() {
		for x := range got.Bounds().Dx() {
			a, b := color.RGBAModel.Convert(want.At(x, y)).(color.RGBA), color.RGBAModel.Convert(got.At(x, y)).(color.RGBA)
			sum += math.Abs(float64(a.R)-float64(b.R)) + math.Abs(float64(a.G)-float64(b.G)) + math.Abs(float64(a.B)-float64(b.B))
		}
	}
	require.Less(t, sum/float64(3*got.Bounds().Dx()*got.Bounds().Dy()), 8.0, "mean difference in levels")
}

func exifBlock(order byteOrder, fill func(root, details, gps *directory)) []byte {
	exif := emptyTIFF(order)
	root, details, gps := directory{order: order}, directory{order: order}, directory{order: order}
	fill(&root, &details, &gps)
	root.setLongs(tagDetails, typeLong, exif.add(details))
	root.setLongs(tagGPS, typeLong, exif.add(gps))
	exif.setRoot(root)
	return exif.data
}

func setOrientation(root *directory, tag int) {
	root.set(tagOrientation, typeShort, root.order.AppendUint16(nil, uint16(tag)))
}

func withSegment(file []byte, marker byte, body []byte) []byte {
	return slices.Concat(file[:2], binary.BigEndian.AppendUint16([]byte{0xff, marker}, uint16(2+len(body))), body, file[2:])
}

func withEXIF(file, exif []byte) []byte {
	return withSegment(file, markerEXIF, append([]byte(exifPrefix), exif...))
}

func pngChunk(name string, body []byte) []byte {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(body))), []byte(name), body)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
