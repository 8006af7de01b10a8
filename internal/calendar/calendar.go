// Package calendar counts billing periods. Each is half-open, and is counted from the original
// anchor, so that a short month does not move the later ones.
package calendar

import (
	"cmp"
	"time"

	"cloud.google.com/go/civil"
)

// Cycle is how often a period comes round.
type Cycle string

// The cycles.
const (
	HalfMonthly Cycle = "HALF_MONTHLY"
	Monthly     Cycle = "MONTHLY"
	Quarterly   Cycle = "QUARTERLY"
	HalfAnnual  Cycle = "HALF_ANNUAL"
	Annual      Cycle = "ANNUAL"
	EveryNDays  Cycle = "EVERY_N_DAYS"
)

// DaysInMonth is what a month is worth in a cycle that counts days.
const DaysInMonth = 30

var monthsOf = map[Cycle]int{Monthly: 1, Quarterly: 3, HalfAnnual: 6, Annual: 12}

// Interval is the length of a period: months, or else days.
type Interval struct{ Months, Days int }

// Interval returns the cycle's length. Only EveryNDays looks at the days.
func (c Cycle) Interval(days int) Interval {
	switch c {
	case HalfMonthly:
		return Interval{Days: DaysInMonth / 2}
	case EveryNDays:
		return Interval{Days: days}
	default:
		return Interval{Months: monthsOf[c]}
	}
}

// NominalDays is the length with every month taken as 30 days.
func (i Interval) NominalDays() int { return i.Months*DaysInMonth + i.Days }

// Period runs from Start to the day before End.
type Period struct {
	Start civil.Date `json:"start"`
	End   civil.Date `json:"end"`
}

// Days is its length.
func (p Period) Days() int { return p.End.DaysSince(p.Start) }

// Has reports whether the day is in the period.
func (p Period) Has(day civil.Date) bool { return !day.Before(p.Start) && day.Before(p.End) }

// Within returns the part of the period from one day until another, which is open if nil. It may be empty.
func (p Period) Within(from civil.Date, until *civil.Date) Period {
	start := Later(p.Start, from)
	return Period{start, Later(start, Earlier(p.End, *cmp.Or(until, &p.End)))}
}

// String gives the first and the last day, as people read a period.
func (p Period) String() string {
	if p.Days() <= 1 {
		return Words(p.Start)
	}
	return Words(p.Start) + " to " + Words(p.End.AddDays(-1))
}

// Words gives "31 Jan 2026".
func Words(day civil.Date) string { return day.In(time.UTC).Format("2 Jan 2006") }

// Earlier returns the first of two days.
func Earlier(a, b civil.Date) civil.Date {
	if a.Before(b) {
		return a
	}
	return b
}

// Later returns the last of two days.
func Later(a, b civil.Date) civil.Date {
	if a.After(b) {
		return a
	}
	return b
}

func (i Interval) boundary(anchor civil.Date, n int) civil.Date {
	// Day 0 of the next month is the last of the one that is wanted.
	last := civil.DateOf(time.Date(anchor.Year, anchor.Month+time.Month(i.Months*n)+1, 0, 0, 0, 0, 0, time.UTC))
	last.Day = min(last.Day, anchor.Day)
	return last.AddDays(i.Days * n)
}

// Nth returns a period by its number, from 0.
func (i Interval) Nth(anchor civil.Date, n int) Period {
	return Period{i.boundary(anchor, n), i.boundary(anchor, n+1)}
}

// Around returns the period that has the day, which may be before the anchor.
func (i Interval) Around(anchor, day civil.Date) Period {
	const longestMonth = 31
	n := day.DaysSince(anchor) / (i.Months*longestMonth + i.Days)
	for i.boundary(anchor, n).After(day) {
		n--
	}
	for !i.boundary(anchor, n+1).After(day) {
		n++
	}
	return i.Nth(anchor, n)
}

// Midnight returns the first moment of the day, also where the clocks skip 00:00.
func Midnight(day civil.Date, zone *time.Location) time.Time {
	moment := day.In(zone)
	if civil.DateOf(moment).Before(day) {
		_, moment = moment.ZoneBounds()
	}
	return moment
}
