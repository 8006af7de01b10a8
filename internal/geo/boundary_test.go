package geo_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/geo"
)

func boundaryOf(t *testing.T, corners string) (geo.Boundary, error) {
	t.Helper()
	points, err := geo.ReadWKT("POLYGON((" + corners + "))")
	require.NoError(t, err)
	return geo.NewBoundary(points, *points[0])
}

func TestBoundaryThatMeetsItselfAtACornerIsRefused(t *testing.T) {
	t.Parallel()
	for name, corners := range map[string]string{
		"a side that doubles back":  "0 0,.01 0,0 .01,0 .02",
		"a figure of eight":         "0 0,.01 .01,.03 .03,.03 -.01,.01 .01,0 .02",
		"a corner visited twice":    "0 0,.01 0,.01 .01,0 0,-.01 0,-.01 -.01",
		"the same way round, twice": "0 0,.01 0,0 .01,0 0,.01 0,0 .01",
	} {
		_, err := boundaryOf(t, corners)
		require.ErrorContains(t, err, "itself: list the corners in order", name)
	}
}

func TestPolygonWithABlankCornerIsRefused(t *testing.T) {
	t.Parallel()
	_, err := geo.ReadWKT("POLYGON((0 0,.01 0,,0 .01,0 0))")
	require.ErrorContains(t, err, "must be like POLYGON")
}

func TestNeighboursInOnePlaceAreOneCorner(t *testing.T) {
	t.Parallel()
	for _, corners := range []string{
		"77.41 23.25,77.42 23.25,77.42 23.26,77.41000000000001 23.25",
		"179.99 0,180 0,-180 0,180 .01",
	} {
		boundary, err := boundaryOf(t, corners)
		require.NoError(t, err, corners)
		require.Len(t, boundary, 3, corners)
	}
}
