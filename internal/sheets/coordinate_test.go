package sheets_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/sheets"
)

const dms = 23 + 14.0/60 + 17.0/3600

var latitudes = map[float64][]string{
	dms: {
		`23°14'17"`, `23º14′17″`, `23˚ 14’ 17”`, "23°14‘17“", "23°14´17´´", "23°14`17``", `23°14'17''`, `23°14'17`, `23°14'17'`,
		"23:14:17", "23 14 17", "23-14-17", "23 - 14 - 17", "23d14m17s", "23D 14M 17S", "23 d 14 m 17 s", "23 deg 14 min 17 sec",
		"+23 14 17", "２３°１４＇１７＂", "23°\u00a014'\u00a017\"",
	},
	-dms:   {`-23°14'17"`, "−23 14 17", "-23-14-17", "- 23:14:17"},
	23.5:   {"23.5", "23,5", "23.5°", " 23,5 ° ", "23°30'", "23 30", "2.35E+01", "2.35e1"},
	23.255: {"23°15.3'", "23 15,3", "23:15:18.0"},
	-0.5:   {"-0°30'", "-.5"},
	1e-5:   {"1E-05"},
}

var letteredLatitudes = map[float64][]string{
	dms: {
		`23°14'17"N`, `N 23°14'17"`, `23°N14'17"`, "23N14 17", "23n14:17", "23-14-17-N", "23d14m17sN", "n23d14m17s", "N23d14m17S",
		`23°14'17" North`,
	},
	-dms: {
		`23°14'17"S`, "23°14'17s", "s23 14 17", "23S14 17", "23d14m17sS", "23d14m17s s", "23D14M17SS", "23d14m17S", `-23°14'17"S`,
		"S -23 14 17", "23d14m17 south", "S23d14m17s", "23 deg 14 min 17 sec S",
	},
	-23.5: {"23.5S", "23,5° s", "S23.5", "-23.5 S", "23d30mS"},
}

func TestCoordinateIsReadInEveryUsualSpelling(t *testing.T) {
	t.Parallel()
	for wantLettered, spellings := range map[bool]map[float64][]string{false: latitudes, true: letteredLatitudes} {
		for want, cells := range spellings {
			for _, cell := range cells {
				degrees, lettered, err := sheets.Coordinate(cell, sheets.Latitude)
				require.NoError(t, err)
				assert.InDelta(t, want, degrees, 1e-12, cell)
				assert.Equal(t, wantLettered, lettered, cell)
			}
		}
	}
}

func TestEastIsNotAnExponentAndRangeIsLeftToTheCaller(t *testing.T) {
	t.Parallel()
	for cell, want := range map[string]float64{
		"75E30": 75.5, "7e30": 7.5, "75.5E": 75.5, "75d30m00sE": 75.5, "75w30": -75.5, "-75.5W": -75.5, "400 E": 400,
	} {
		degrees, lettered, err := sheets.Coordinate(cell, sheets.Longitude)
		require.NoError(t, err)
		assert.InDelta(t, want, degrees, 1e-12, cell)
		assert.True(t, lettered, cell)
	}
}

func TestDoubtfulCoordinateIsRefusedWithItsCause(t *testing.T) {
	t.Parallel()
	for cause, cells := range map[string][]string{
		"is blank":           {"", " "},
		"both a minus and N": {"-23.5N", "N -23 14"},
		"both a plus and S":  {"+23.5S"},
		"has 60 minutes":     {"23°60'"},
		"has 60.0 seconds":   {"23 14 60.0"},
		"is not decimal degrees": {
			"abc", "N", "NaN", "23.5, 75.2", "23.5 75.2", "23.14.17", "23 14 17 5", "23.5°14'", "N23S", "14'", `23°17"`, "23.5-", "--23", "1,234.5",
		},
	} {
		for _, cell := range cells {
			_, _, err := sheets.Coordinate(cell, sheets.Latitude)
			require.ErrorContains(t, err, cause, cell)
			require.NotErrorIs(t, err, sheets.ErrOtherAxis, cell)
		}
	}
}

func TestLetterOfTheOtherAxisIsToldApart(t *testing.T) {
	t.Parallel()
	for cell, axis := range map[string]sheets.Axis{"75.5E": sheets.Latitude, "w 75 30": sheets.Latitude, "23N14": sheets.Longitude, "23.5 S": sheets.Longitude} {
		_, _, err := sheets.Coordinate(cell, axis)
		require.ErrorIs(t, err, sheets.ErrOtherAxis)
		require.ErrorContains(t, err, strconv.Quote(cell)+" has ")
	}
}

func FuzzCoordinate(f *testing.F) {
	for _, cell := range append(latitudes[dms], letteredLatitudes[-dms]...) {
		f.Add(cell)
	}
	f.Fuzz(func(t *testing.T, cell string) {
		degrees, lettered, err := sheets.Coordinate(cell, sheets.Latitude)
		if err != nil {
			require.Zero(t, degrees)
			return
		}
		require.False(t, math.IsNaN(degrees) || math.IsInf(degrees, 0))
		if strings.HasPrefix(cell, "-") {
			require.LessOrEqual(t, degrees, 0.0)
		}
		asLongitude, _, err := sheets.Coordinate(cell, sheets.Longitude)
		if lettered {
			require.ErrorIs(t, err, sheets.ErrOtherAxis)
		} else {
			require.InDelta(t, degrees, asLongitude, 0)
		}
		again, _, err := sheets.Coordinate(strconv.FormatFloat(degrees, 'f', -1, 64), sheets.Latitude)
		require.NoError(t, err)
		require.InDelta(t, degrees, again, 0)
	})
}
