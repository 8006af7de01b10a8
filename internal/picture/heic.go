package picture

import (
	"bytes"
	"errors"
	"image"
	"io"
	"strings"

	"github.com/gen2brain/heic"

	"github.com/teleops/teleops/internal/fault"
)

const (
	// The decoder holds the picture several times over, in a memory that grows by copying.
	heicBytesPerPixel = 18
	// The decoder misplaces the rows of narrower pictures.
	heicMinWidth = 128
)

// Without the tag, the heic module prefers a libheif.so that it finds at start-up. Uploads
// must reach only its bundled decoder, which runs in a WebAssembly sandbox.
var errSystemHEIC = errors.New("the system's libheif was loaded: build with -tags nodynamic")

// measureHEIC reads the boxes itself, as heic.DecodeConfig sees only the first 32 KB.
func measureHEIC(file []byte) (extent, error) {
	container := parseHEIF(file)
	size := extent{bytesPerPixel: heicBytesPerPixel}
	consider := func(width, height uint64) {
		if width*height > uint64(size.width)*uint64(size.height) {
			size.width, size.height = int64(width), int64(height)
		}
	}
	for name, body := range boxes(findBox(findBox(container.meta, "iprp"), "ipco")) {
		if name == "ispe" {
			fields := cursor{rest: body}
			fields.take(versionAndFlags)
			consider(fields.number(4), fields.number(4))
		}
	}
	// A tiled picture states its size a second time, and that is what the decoder allocates.
	for _, grid := range container.items("grid") {
		fields := cursor{rest: grid}
		sideBytes := 2 << (fields.number(2) & 1)
		fields.take(2) // The numbers of rows and columns.
		consider(fields.number(sideBytes), fields.number(sideBytes))
	}
	if size.width == 0 {
		return extent{}, errDamaged
	}
	return size, nil
}

func decodeHEIC(file []byte) (image.Image, error) {
	if heic.Dynamic() == nil {
		return nil, errSystemHEIC
	}
	// The decoder refuses a file that names HEIC only among its compatible brands.
	const brandAt, brand = 8, "heic"
	img, err := heic.Decode(io.MultiReader(
		bytes.NewReader(file[:brandAt]), strings.NewReader(brand), bytes.NewReader(file[brandAt+len(brand):])))
	if err != nil {
		return nil, err
	}
	if img.Bounds().Dx() < heicMinWidth {
		return nil, fault.Invalid("file", "PHOTO_TOO_SMALL", "is a HEIC under {width} pixels wide: send a larger photo", heicMinWidth)
	}
	mendCorner(img)
	return img, nil
}

// mendCorner hides a streak: the decoder frees its output before returning it, and its
// allocator writes over the first few samples.
func mendCorner(img image.Image) {
	const overwritten = 24
	if planar, ok := img.(*image.YCbCr); ok && planar.Rect.Dy() > 1 {
		copy(planar.Y[:overwritten], planar.Y[planar.YStride:])
	}
}

func exifOfHEIC(file []byte) []byte {
	items := parseHEIF(file).items("Exif")
	if len(items) == 0 {
		return nil
	}
	fields := cursor{rest: items[0]}
	fields.take(fields.number(4)) // The distance to the TIFF header.
	return fields.rest
}
