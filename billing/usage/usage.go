// Package usage stores an account's events, each once, and adds them up. Its functions need a system context.
package usage

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/usageevent"
	"github.com/teleops/teleops/internal/ids"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
)

// Event is one use, or one reading.
type Event struct {
	Key      string          `json:"key"`
	Meter    string          `json:"meter"`
	Quantity decimal.Decimal `json:"quantity"`
	Subject  *string         `json:"subject"`
	At       time.Time       `json:"occurred_at"`
}

// Window is half-open.
type Window struct{ From, Until time.Time }

// Has reports whether the moment is in it.
func (w Window) Has(moment time.Time) bool { return !moment.Before(w.From) && moment.Before(w.Until) }

// Unseen returns the events whose keys are neither stored nor earlier in the list. The account must be locked.
func Unseen(ctx context.Context, db *store.DB, accountID string, events []*Event) ([]*Event, error) {
	keys, err := db.UsageEvent.Query().
		Where(usageevent.AccountID(accountID), relay.AnyOf(usageevent.FieldKey, relay.Distinct(events, func(e *Event) string { return e.Key }))).
		Select(usageevent.FieldKey).Strings(ctx)
	seen := relay.Index(keys, func(key string) string { return key })
	return slices.DeleteFunc(slices.Clone(events), func(e *Event) bool {
		_, duplicate := seen[e.Key]
		seen[e.Key] = e.Key
		return duplicate
	}), err
}

// One statement text serves a batch of any size.
const insertEvents = `
INSERT INTO usage_events (id, account_id, seller_id, payer_id, customer_id, key, meter, quantity, subject, occurred_at, retracted, created_at, updated_at)
SELECT e.id, $1, $2, $3, $4, e.key, e.meter, e.quantity, e.subject, e.occurred_at, false, now(), now()
FROM jsonb_to_recordset($5) e (id text, key text, meter text, quantity numeric, subject text, occurred_at timestamptz)`

// Store adds events that Unseen has passed.
func Store(ctx context.Context, db *store.DB, account *ent.BillingAccount, events ...*Event) error {
	type row struct {
		*Event
		ID string `json:"id"`
	}
	rows := make([]row, len(events))
	for i, event := range events {
		rows[i] = row{event, ids.New("usage")}
	}
	packed, err := json.Marshal(rows)
	if err == nil {
		_, err = db.ExecContext(ctx, insertEvents, account.ID, account.SellerID, account.PayerID, account.CustomerID, string(packed))
	}
	return err
}

const (
	ofMeter  = " FROM usage_events WHERE account_id = $1 AND meter = $2 AND NOT retracted AND "
	inWindow = ofMeter + "occurred_at >= $3 AND occurred_at < $4"
	last     = " ORDER BY occurred_at DESC, id DESC LIMIT 1"
	// A reading at the window's first moment replaces the one before, and does not add to the peak.
	carriedIn = "SELECT quantity" + ofMeter + "occurred_at <= $3" + last
)

var aggregates = map[stored.Aggregation]string{
	stored.Sum:    "(SELECT sum(quantity)" + inWindow + ")",
	stored.Count:  "(SELECT count(*)" + inWindow + ")",
	stored.Unique: "(SELECT count(DISTINCT subject)" + inWindow + ")",
	stored.Peak:   "greatest((SELECT max(quantity)" + inWindow + "), (" + carriedIn + "))",
	stored.Latest: "(SELECT quantity" + inWindow + last + "), (" + carriedIn + ")",
}

// Read returns what a meter comes to in a window.
func Read(ctx context.Context, db *store.DB, accountID, meter string, by stored.Aggregation, w Window) (quantity decimal.Decimal, err error) {
	err = db.ScanRow(ctx, "SELECT coalesce("+aggregates[by]+", 0)", []any{accountID, meter, w.From, w.Until}, &quantity)
	return money.Tidy(quantity), err
}

// ByDay adds to a map how much of a count falls on each day of a window. For COUNT and UNIQUE that is the number of events.
func ByDay(ctx context.Context, db *store.DB, account *ent.BillingAccount, m *stored.Meter, w Window, into map[civil.Date]decimal.Decimal) error {
	var (
		packed []byte
		days   map[civil.Date]decimal.Decimal
	)
	err := db.ScanRow(ctx, `SELECT coalesce(jsonb_object_agg(day, used), '{}') FROM (SELECT (occurred_at AT TIME ZONE $5)::date AS day,
		sum(CASE WHEN $6 THEN quantity ELSE 1 END) used`+inWindow+" GROUP BY 1) days", []any{account.ID, m.Key, w.From, w.Until, account.TimeZone, m.Aggregation == stored.Sum}, &packed)
	if err == nil {
		err = json.Unmarshal(packed, &days)
	}
	for day, used := range days {
		into[day] = into[day].Add(used)
	}
	return err
}

// Level returns a meter's last reading at or before a moment.
func Level(ctx context.Context, db *store.DB, accountID, meter string, at time.Time) (decimal.Decimal, error) {
	return Read(ctx, db, accountID, meter, stored.Latest, Window{at, at})
}

// Restate stores an event, or gives the one with its key that quantity. The account must be locked.
func Restate(ctx context.Context, db *store.DB, account *ent.BillingAccount, e *Event) error {
	changed, err := db.UsageEvent.Update().Where(usageevent.AccountID(account.ID), usageevent.Key(e.Key)).SetQuantity(e.Quantity).Save(ctx)
	if err != nil || changed > 0 || e.Quantity.IsZero() {
		return err
	}
	return Store(ctx, db, account, e)
}
