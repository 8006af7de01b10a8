package geo_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/geo"
)

func FuzzReadWKT(f *testing.F) {
	for _, text := range []string{
		"POLYGON((77.41 23.25, 77.42 23.25, 77.42 23.26, 77.41 23.25))", " polygon (( 0 0,1e-3 0,1e-3 .001,-0 .001 )) ",
		"POLYGON((179.99 -17,-179.99 -17,180 -17.01))", "POLYGON((0 89.9,120 89.9,-120 89.9))", "POLYGON((0 0,.1 .1,.1 0,0 .1))",
		"POLYGON((0 0,.3 0,0 .3),(.1 .1,.2 .1,.1 .2))", "POLYGON((NaN 0,Inf 0,0 91))", "POLYGON EMPTY", "POLYGON(())", "POINT(1 2)", "",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		corners, err := geo.ReadWKT(text)
		if err != nil {
			require.Empty(t, corners)
			return
		}
		require.Len(t, corners, strings.Count(text, ",")+1, "no corner is lost")
		site := *corners[0]
		boundary, err := geo.NewBoundary(corners, site)
		if err != nil {
			return
		}
		require.Subset(t, corners, []*geo.Point(boundary))
		for i, corner := range boundary {
			require.True(t, corner.Valid())
			require.NotContains(t, boundary[:i], corner)
			require.InDelta(t, 0, boundary.MetersOutside(*corner), 0.001)
		}
		written, err := geo.ReadWKT(boundary.WKT())
		require.NoError(t, err)
		again, err := geo.NewBoundary(written, site)
		require.NoError(t, err)
		require.Equal(t, boundary, again)
	})
}

// peg is a corner on a grid, where whole numbers say exactly what touches what.
type peg struct{ x, y int }

func turn(a, b, c peg) int { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

func (p peg) liesOn(a, b peg) bool {
	return turn(a, b, p) == 0 && (p.x-a.x)*(p.x-b.x)+(p.y-a.y)*(p.y-b.y) <= 0
}

func isSimplePolygon(pegs []peg) bool {
	pegs = slices.Compact(slices.Clone(pegs))
	if len(pegs) > 1 && pegs[0] == pegs[len(pegs)-1] {
		pegs = pegs[1:]
	}
	for i, a := range pegs {
		next := (i + 1) % len(pegs)
		for j, c := range pegs {
			b, d := pegs[next], pegs[(j+1)%len(pegs)]
			if j != i && j != next && c.liesOn(a, b) || turn(a, b, c)*turn(a, b, d) < 0 && turn(c, d, a)*turn(c, d, b) < 0 {
				return false
			}
		}
	}
	return len(pegs) >= 3
}

// Each byte of the outline is a corner, with a hexadecimal digit for each axis.
func FuzzNewBoundary(f *testing.F) {
	sites := []geo.Point{{}, {Latitude: 23.25, Longitude: 77.41}, {Latitude: -16.8, Longitude: 179.9995}, {Latitude: 78.2, Longitude: -15.6}}
	for _, outline := range []string{
		"\x00\x40\x44\x04", "\x00\x40\x40\x44\x00", "\x00\x44\x40\x04", "\x00\x11\x22", "\x30\x40\x31\x32",
		"\x00\x80\x88\x44\x08", "\x00\x11\x22\x33\x44\x55\x66\x77\x70",
	} {
		for site := range sites {
			f.Add([]byte(outline), uint8(site))
		}
	}
	f.Fuzz(func(t *testing.T, outline []byte, which uint8) {
		const degreesApart = 0.0001
		site := sites[int(which)%len(sites)]
		var (
			pegs    []peg
			corners []*geo.Point
		)
		for _, digits := range outline[:min(len(outline), 200)] {
			p := peg{int(digits >> 4), int(digits & 15)}
			corner := &geo.Point{Latitude: site.Latitude + float64(p.y)*degreesApart, Longitude: site.Longitude + float64(p.x)*degreesApart}
			if corner.Longitude > 180 {
				corner.Longitude -= 360
			}
			pegs, corners = append(pegs, p), append(corners, corner)
		}
		_, err := geo.NewBoundary(corners, site)
		require.Equal(t, isSimplePolygon(pegs), err == nil, "%v: %v", pegs, err)
	})
}
