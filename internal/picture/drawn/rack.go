package drawn

import (
	"image"
	"image/color"
	"image/draw"
	"math"
	"math/rand/v2"
)

var signalColors = []color.RGBA{{60, 210, 90, 255}, {240, 190, 40, 255}, {220, 70, 50, 255}, {60, 120, 220, 255}}

// painter measures in fractions of the picture, so that its choices never depend on the size.
type painter struct {
	img    *image.RGBA
	random *rand.Rand
}

func paint(seed uint64, width, height int) *image.RGBA {
	p := painter{image.NewRGBA(image.Rect(0, 0, width, height)), rand.New(rand.NewPCG(seed, 0))}
	p.room()
	left, right := p.between(0.05, 0.25), p.between(0.75, 0.95)
	top, bottom := p.between(0.02, 0.12), p.between(0.9, 0.98)
	p.fill(left, top, right, bottom, p.grey(20, 50))
	const rail, gap = 0.025, 0.008
	for y := top + rail; y < bottom-0.07; {
		end := min(y+p.between(0.07, 0.2), bottom-rail)
		p.shelf(left+rail, y, right-rail, end)
		y = end + gap
	}
	for range 3 + p.random.IntN(4) {
		p.cable(p.between(left, right), p.between(top, 0.7))
	}
	return p.img
}

func (p painter) room() {
	p.fill(0, 0, 1, 1, p.grey(160, 220))
	p.fill(0, p.between(0.7, 0.88), 1, 1, p.grey(80, 130))
	for range 5 {
		x, y := p.between(-0.1, 0.95), p.between(0, 0.7)
		p.fill(x, y, x+p.between(0.04, 0.2), y+p.between(0.08, 0.3), p.grey(110, 235))
	}
}

func (p painter) shelf(left, top, right, bottom float64) {
	const gap = 0.005
	for x := left; x < right-0.03; {
		end := min(x+p.between(0.05, 0.22), right)
		if empty := p.random.IntN(7) == 0; !empty {
			p.card(x, top, end-gap, bottom)
		}
		x = end
	}
}

func (p painter) card(left, top, right, bottom float64) {
	width, height := right-left, bottom-top
	p.fill(left, top, right, bottom, p.grey(70, 215))
	label := left + width*p.between(0.1, 0.5)
	p.fill(label, top+0.12*height, label+0.4*width, top+0.28*height, p.grey(230, 250))
	p.fill(left+0.004, top+0.01, left+0.011, top+0.02, p.signalColor())
	ports := top + height*p.between(0.4, 0.7)
	for x := left + 0.008; x < right-0.02; x += 0.022 {
		if p.random.IntN(4) > 0 {
			p.fill(x, ports, x+0.014, ports+0.2*height, p.grey(10, 40))
		}
	}
}

func (p painter) cable(x, top float64) {
	const thickness, step = 0.008, 0.002
	sway, tint := p.between(-0.3, 0.3), p.signalColor()
	for y := top; y < 1; y += step {
		at := x + sway*math.Sin(2*(y-top))
		p.fill(at, y, at+thickness, y+2*step, tint)
	}
}

func (p painter) fill(left, top, right, bottom float64, tint color.RGBA) {
	size := p.img.Rect.Size()
	pixel := func(fraction float64, side int) int { return int(math.Round(fraction * float64(side))) }
	area := image.Rect(pixel(left, size.X), pixel(top, size.Y), pixel(right, size.X), pixel(bottom, size.Y))
	draw.Draw(p.img, area, image.NewUniform(tint), image.Point{}, draw.Src)
}

func (p painter) between(low, high float64) float64 { return low + (high-low)*p.random.Float64() }

func (p painter) grey(darkest, lightest float64) color.RGBA {
	level := p.between(darkest, lightest)
	return color.RGBA{uint8(level + p.between(-5, 5)), uint8(level), uint8(level + p.between(-5, 5)), 255}
}

func (p painter) signalColor() color.RGBA { return signalColors[p.random.IntN(len(signalColors))] }
