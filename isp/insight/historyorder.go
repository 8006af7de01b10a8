package insight

import (
	"encoding/binary"
	"slices"
	"strings"
	"time"

	"cloud.google.com/go/civil"
	"go.jetify.com/typeid/base32"

	"github.com/teleops/teleops/internal/calendar"
)

// The times on a subscriber's records do not sort as they are. Suspensions and subscriptions have the
// account's time, which is read once at the start of a step, and in a sandbox is a clock of its own.
// The other records have the real moment of their insert. So a history is put in the order in which
// its rows were written, and then given times that rise in that order.

// historyRow is an entry with what is needed to put it in its place.
type historyRow struct {
	HistoryEntry
	// Written is the real moment of a change to a record. Where it is nil, the entry is the record's making, and its id has the moment.
	Written *time.Time
	// Day is a document's date, by the account's clock.
	Day *civil.Date
}

var kindsWithAccountTime = []HistoryKind{"SUSPENDED", "RESUMED", "SUBSCRIBED", "SUBSCRIPTION_ENDED", "CREDENTIALS_DECIDED", "TERMINATED"}

func (r *historyRow) written() time.Time {
	if r.Written != nil {
		return *r.Written
	}
	return timeOfID(r.RecordID)
}

// timeOfID returns the moment at which an id was made. An id is a UUID of version 7, which starts with 48 bits
// of milliseconds and, after the version, 12 bits that count 256 nanoseconds each.
func timeOfID(id string) time.Time {
	raw, err := base32.Decode(id[strings.LastIndexByte(id, '_')+1:])
	if err != nil {
		return time.Time{}
	}
	start := binary.BigEndian.Uint64(raw)
	milliseconds, fraction := int64(start>>16), time.Duration(start&0xfff)*256
	return time.UnixMilli(milliseconds).Add(fraction)
}

// showsAnotherClock reports whether a subscription was started by a clock that was not the real one, as in the sample data.
func (r *historyRow) showsAnotherClock() bool {
	return r.Kind == "SUBSCRIBED" && r.At.Sub(r.written()).Abs() > time.Hour
}

// putInOrder sorts the rows from the earliest, and gives each a later time than the one before.
func putInOrder(rows []*historyRow, zone *time.Location, isSandbox bool) {
	slices.SortFunc(rows, func(a, b *historyRow) int { return a.written().Compare(b.written()) })
	if isSandbox || slices.ContainsFunc(rows, (*historyRow).showsAnotherClock) {
		useAccountTime(rows, zone)
	}
	for i := 1; i < len(rows); i++ {
		earlier := rows[i-1].At
		if !rows[i].At.After(earlier) {
			rows[i].At = earlier.Add(time.Microsecond)
		}
	}
}

// useAccountTime replaces real moments. A document gets the start of its day, and any other entry the time of the one before it.
func useAccountTime(rows []*historyRow, zone *time.Location) {
	registered := rows[0]
	for _, row := range rows[1:] {
		switch {
		case slices.Contains(kindsWithAccountTime, row.Kind):
		case row.Day != nil:
			row.At = calendar.Midnight(*row.Day, zone)
		default:
			row.At = time.Time{}
		}
		if row.Kind == "SUBSCRIBED" && row.At.Before(registered.At) {
			registered.At = row.At
		}
	}
}
