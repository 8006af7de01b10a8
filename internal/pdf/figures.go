package pdf

import (
	"bytes"
	"errors"
	"fmt"
	"image/jpeg"
	"slices"
)

const (
	figuresPerRow  = 3
	figureGap      = 10.0
	frameWidth     = (bodyWidth - (figuresPerRow-1)*figureGap) / figuresPerRow
	maxFrameHeight = frameWidth * 4 / 3
	captionPadding = 3.0
)

// Figure is a photo and its caption. The JPEG is embedded as it is, so scale it down and turn
// it upright first: PDF readers ignore its EXIF orientation.
type Figure struct {
	JPEG    []byte
	Caption string
}

// Figures adds photos three to a row, each whole and in proportion. One that is not a JPEG
// makes Write fail.
func (d *Document) Figures(figures ...Figure) {
	for group := range slices.Chunk(figures, figuresPerRow) {
		photos := make([]photo, len(group))
		captions := make([]cell, len(group))
		for column, figure := range group {
			var err error
			if photos[column], err = fitToFrame(figure.JPEG); err != nil {
				d.fail(fmt.Errorf("figure %.60q: %w", figure.Caption, err))
				return
			}
			captions[column] = d.cell(figure.Caption, noteStyle, frameLeft(column), frameWidth)
		}
		below := row{cells: captions, padding: captionPadding}.strips()
		frames := framesStrip(photos)
		frames.keepWithNext = len(below) > 0
		d.add(figureGap, append([]strip{frames}, below...))
	}
}

type photo struct {
	jpeg          []byte
	width, height float64
}

func fitToFrame(file []byte) (photo, error) {
	config, err := jpeg.DecodeConfig(bytes.NewReader(file))
	if err != nil {
		return photo{}, err
	}
	if config.Width == 0 || config.Height == 0 {
		return photo{}, errors.New("the JPEG has no pixels")
	}
	width, height := float64(config.Width), float64(config.Height)
	scale := min(frameWidth/width, maxFrameHeight/height)
	// The copy lets the caller reuse its buffer before Write.
	return photo{bytes.Clone(file), width * scale, height * scale}, nil
}

// framesStrip centres photos in frames of one height, so that mixed shapes still form a grid.
func framesStrip(photos []photo) strip {
	height := 0.0
	for _, p := range photos {
		height = max(height, p.height)
	}
	return strip{height: height, draw: func(c *canvas, top float64) {
		for column, p := range photos {
			left := frameLeft(column)
			c.fill(left, top, frameWidth, height, wash)
			c.photo(p, left+(frameWidth-p.width)/2, top+(height-p.height)/2)
		}
	}}
}

func frameLeft(column int) float64 { return margin + float64(column)*(frameWidth+figureGap) }
