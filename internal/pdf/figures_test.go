package pdf_test

import (
	"bytes"
	"image"
	"image/jpeg"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/pdf"
)

func photo(t *testing.T, width, height int) []byte {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, jpeg.Encode(&file, image.NewRGBA(image.Rect(0, 0, width, height)), nil))
	return file.Bytes()
}

func TestFiguresGoThreeToARowInProportion(t *testing.T) {
	t.Parallel()
	sizes := []image.Point{{40, 30}, {30, 90}, {90, 10}, {50, 50}}
	var figures []pdf.Figure
	for _, size := range sizes {
		figures = append(figures, pdf.Figure{JPEG: photo(t, size.X, size.Y)})
	}
	document := pdf.New("", "")
	document.Figures(figures...)

	photos := read(t, document)[0].Photos
	require.Len(t, photos, len(sizes))
	for index, size := range sizes {
		require.InDelta(t, float64(size.X)/float64(size.Y), photos[index].Width/photos[index].Height, 0.01)
	}
	require.Less(t, photos[0].X+photos[0].Width, photos[1].X)
	require.Less(t, photos[1].X+photos[1].Width, photos[2].X)
	require.Less(t, photos[3].Y+photos[3].Height, photos[1].Y)
}

func TestCaptionWrapsAndStaysWithItsPhoto(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	for range 8 {
		document.Figures(pdf.Figure{JPEG: photo(t, 30, 40), Caption: strings.Repeat("antenna ", 6)})
	}
	for _, p := range read(t, document) {
		require.Len(t, p.Body, 2*len(p.Photos))
	}
}

func TestFigureThatIsNotAJPEGFailsBeforeAnythingIsWritten(t *testing.T) {
	t.Parallel()
	document := pdf.New("", "")
	document.Figures(pdf.Figure{JPEG: []byte("not a photo"), Caption: "Mast"})
	document.Paragraph("Later calls do no harm.")

	var file bytes.Buffer
	require.ErrorContains(t, document.Write(&file), `figure "Mast"`)
	require.Zero(t, file.Len())
}
