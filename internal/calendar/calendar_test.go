package calendar_test

import (
	"testing"
	"time"

	"cloud.google.com/go/civil"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/seeded"
)

func day(year int, month time.Month, day int) civil.Date {
	return civil.Date{Year: year, Month: month, Day: day}
}

func TestPeriodsAreCountedFromTheAnchor(t *testing.T) {
	t.Parallel()
	ends := func(i calendar.Interval, anchor civil.Date) (all []string) {
		for n := range 4 {
			all = append(all, i.Nth(anchor, n).End.String())
		}
		return all
	}
	require.Equal(t, []string{"2026-02-28", "2026-03-31", "2026-04-30", "2026-05-31"}, ends(calendar.Monthly.Interval(0), day(2026, 1, 31)))
	require.Equal(t, []string{"2029-02-28", "2030-02-28", "2031-02-28", "2032-02-29"}, ends(calendar.Annual.Interval(0), day(2028, 2, 29)))
	require.Equal(t, []string{"2026-02-15", "2026-03-02", "2026-03-17", "2026-04-01"}, ends(calendar.HalfMonthly.Interval(0), day(2026, 1, 31)))
}

func TestEveryDayIsInThePeriodAroundIt(t *testing.T) {
	t.Parallel()
	seeded.Check(t, 200, func(t *rapid.T) {
		cycle := rapid.SampledFrom([]calendar.Cycle{calendar.HalfMonthly, calendar.Monthly, calendar.Quarterly, calendar.Annual, calendar.EveryNDays}).Draw(t, "cycle")
		interval, anchor := cycle.Interval(rapid.IntRange(1, 400).Draw(t, "days")), day(2024, 1, 1).AddDays(rapid.IntRange(0, 1500).Draw(t, "anchor"))
		period := interval.Nth(anchor, rapid.IntRange(0, 200).Draw(t, "number"))
		require.Equal(t, period, interval.Around(anchor, period.Start.AddDays(rapid.IntRange(0, period.Days()-1).Draw(t, "into"))))
	})
}

func TestADayWithoutMidnightStartsWhenTheClocksJump(t *testing.T) {
	t.Parallel()
	santiago, err := time.LoadLocation("America/Santiago")
	require.NoError(t, err)
	require.Equal(t, "2024-09-08T01:00:00-03:00", calendar.Midnight(day(2024, 9, 8), santiago).Format(time.RFC3339))
}
