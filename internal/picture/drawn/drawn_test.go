package drawn_test

import (
	"bytes"
	"image/jpeg"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/picture/drawn"
)

func TestTheSeedAloneDecidesThePhoto(t *testing.T) {
	t.Parallel()
	first := drawn.JPEG(1, 160, 120)
	assert.Equal(t, first, drawn.JPEG(1, 160, 120))
	assert.NotEqual(t, first, drawn.JPEG(2, 160, 120))
}

func TestALargePhotoIsTwelveMegapixelsInAboutFiveMegabytes(t *testing.T) {
	t.Parallel()
	file := drawn.Large(1)
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	require.NoError(t, err)
	assert.Equal(t, []int{4032, 3024}, []int{config.Width, config.Height})
	assert.InEpsilon(t, 5e6, len(file), 0.1)
}
