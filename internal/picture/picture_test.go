package picture

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/color/palette"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/image/draw"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture/drawn"
)

func TestEveryFormatIsKnownByItsBytesAndShownUprightWithoutMetadata(t *testing.T) {
	t.Parallel()
	for format, file := range everyFormat(t) {
		t.Run(string(format), func(t *testing.T) {
			t.Parallel()
			picture := read(t, file)
			assert.Equal(t, format, picture.Format)
			assert.Equal(t, image.Pt(320, 240), image.Pt(picture.Width, picture.Height))
			for _, shown := range [][]byte{picture.Display, picture.Thumbnail} {
				requireLooksLike(t, scene(), shown)
				assert.Nil(t, exifOfJPEG(shown))
			}
		})
	}
}

func TestAFormatHasItsUsualTypeAndExtension(t *testing.T) {
	t.Parallel()
	for format, want := range map[Format]string{JPEG: "image/jpeg .jpg", HEIC: "image/heic .heic", PNG: "image/png .png", WebP: "image/webp .webp"} {
		assert.Equal(t, want, format.ContentType()+" "+format.Extension())
	}
}

func TestAHEICMayNameItselfOnlyAmongItsCompatibleBrands(t *testing.T) {
	t.Parallel()
	file := fixture(t, "turned.heic")
	copy(file[8:], "mif1")
	requireLooksLike(t, scene(), read(t, file).Display)
}

func TestAHEICHasNoStreakInItsCorner(t *testing.T) {
	t.Parallel()
	luma := planesOf(pixelsOf(t, read(t, fixture(t, "turned.heic")).Display).(*image.YCbCr))[0]
	assert.InDeltaSlice(t, luma.row(2)[:32], luma.row(0)[:32], 10)
}

func TestAllEightOrientationsComeOutUpright(t *testing.T) {
	t.Parallel()
	upright := drawn.Scene(2, 301, 203)
	for tag := 1; tag <= 8; tag++ {
		t.Run(fmt.Sprint(tag), func(t *testing.T) {
			t.Parallel()
			exif := exifBlock(byteOrders[tag%2], func(root, _, _ *directory) { setOrientation(root, tag) })
			picture := read(t, withEXIF(asJPEG(t, storedAs(upright, tag), 95), exif))
			assert.Equal(t, image.Pt(301, 203), image.Pt(picture.Width, picture.Height))
			requireLooksLike(t, upright, picture.Display)
		})
	}
}

func TestCopiesFitTheirSizeAndAreNeverEnlarged(t *testing.T) {
	t.Parallel()
	for _, sizes := range []struct{ original, display, thumbnail image.Point }{
		{image.Pt(2560, 640), image.Pt(2048, 512), image.Pt(320, 80)},
		{image.Pt(480, 640), image.Pt(480, 640), image.Pt(240, 320)},
		{image.Pt(9000, 1), image.Pt(2048, 1), image.Pt(320, 1)},
		{image.Pt(1, 1), image.Pt(1, 1), image.Pt(1, 1)},
	} {
		picture := read(t, drawn.JPEG(1, sizes.original.X, sizes.original.Y))
		assert.Equal(t, sizes.original, image.Pt(picture.Width, picture.Height))
		assert.Equal(t, sizes.display, pixelsOf(t, picture.Display).Bounds().Size())
		assert.Equal(t, sizes.thumbnail, pixelsOf(t, picture.Thumbnail).Bounds().Size())
	}
}

func TestAThumbnailShowsTheWholePictureInEveryColourModel(t *testing.T) {
	t.Parallel()
	bounds := image.Rect(0, 0, 800, 600)
	for _, img := range []draw.Image{image.NewRGBA(bounds), image.NewGray(bounds), image.NewNRGBA64(bounds), image.NewPaletted(bounds, palette.WebSafe)} {
		draw.Draw(img, bounds, drawn.Scene(3, 800, 600), image.Point{}, draw.Src)
		requireLooksLike(t, resized(img, draw.CatmullRom, 40), read(t, asPNG(t, img)).Thumbnail)
	}
}

func TestTransparencyIsShownOnWhite(t *testing.T) {
	t.Parallel()
	img := scene()
	leftHalf := func(tint color.Color) image.Image {
		return painted(320, 240, func(x, y int) color.Color {
			if x < 160 {
				return tint
			}
			return img.At(x, y)
		})
	}
	requireLooksLike(t, leftHalf(color.White), read(t, fixture(t, "half_clear.webp")).Display)
	requireLooksLike(t, leftHalf(color.White), read(t, asPNG(t, leftHalf(color.Transparent))).Display)
	requireLooksLike(t, leftHalf(color.Gray{127}), read(t, asPNG(t, leftHalf(color.NRGBA{A: 128}))).Display)
}

func TestWhatIsNotAPhotoIsNamed(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"": "file is empty",
		"\x00\x00\x00\x14ftypmif1\x00\x00\x00\x00avif": "an AVIF image",
		"\x00\x00\x00\x10ftypqt  \x00\x00\x00\x00":     "a video",
		"\x1a\x45\xdf\xa3":                             "a video",
		"GIF89a":                                       "a GIF image",
		"%PDF-1.7":                                     "a PDF document",
		"II*\x00":                                      "a TIFF or raw image",
		"/9j/4AAQ":                                     "base64 text",
		"RIFF\x0e\x00\x00\x00WEBPANIM\x02\x00\x00\x00..": "an animated WebP",
		"hello": "not a photo",
	} {
		refused := refusal(t, []byte(file))
		assert.Equal(t, fault.InvalidInput, refused.Code)
		assert.Contains(t, refused.Message, want)
	}
}

func TestATruncatedFileIsCalledIncomplete(t *testing.T) {
	t.Parallel()
	for format, file := range everyFormat(t) {
		for _, length := range []int{32, 100, len(file) / 2, len(file) * 3 / 4} {
			assert.Contains(t, refusal(t, file[:length]).Message, "incomplete "+string(format), "%d bytes", length)
		}
	}
}

func TestWhatAPhoneAppendsToAJPEGIsIgnored(t *testing.T) {
	t.Parallel()
	video := bytes.Repeat([]byte{0xff, markerScan, 0, 2}, 2*maxScans)
	requireLooksLike(t, scene(), read(t, append(sceneJPEG(), video...)).Display)
}

func TestADamagedFileIsReadOrRefusedButNeverAnInternalError(t *testing.T) {
	t.Parallel()
	for format, file := range everyFormat(t) {
		t.Run(string(format), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(1, 2))
			for range 25 {
				damaged := slices.Clone(file)
				damaged[random.IntN(700)] ^= 1 << random.IntN(8)
				damaged[random.IntN(len(file))] = byte(random.Uint32())
				if _, err := Read(t.Context(), damaged); err != nil {
					require.ErrorAs(t, err, new(*fault.Error))
				}
			}
		})
	}
}

func BenchmarkReadFiveMegabyteJPEG(b *testing.B) {
	file := withEXIF(drawn.Large(1), exifBlock(byteOrders[0], func(root, _, _ *directory) { setOrientation(root, 6) }))
	b.SetBytes(int64(len(file)))
	for b.Loop() {
		read(b, file)
	}
}
