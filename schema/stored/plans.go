package stored

import (
	"cmp"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/calendar"
)

// Timing is when a plan's fixed charges are invoiced.
type Timing string

// The timings.
const (
	Ahead   Timing = "AHEAD"
	Arrears Timing = "ARREARS"
	ByHand  Timing = "BY_HAND"
)

// Basis is the stretch of time that a price or a quantity is for.
type Basis string

// The bases.
const (
	PerPeriod Basis = "PERIOD"
	PerMonth  Basis = "MONTH"
	Once      Basis = "ONCE"
)

// Aggregation is how a meter's events become one quantity.
type Aggregation string

// The aggregations.
const (
	Sum    Aggregation = "SUM"
	Count  Aggregation = "COUNT"
	Peak   Aggregation = "PEAK"
	Latest Aggregation = "LATEST"
	Unique Aggregation = "UNIQUE"
)

// IsLevel reports whether events are readings, of which the last holds until the next, also into a new period.
func (a Aggregation) IsLevel() bool { return a == Peak || a == Latest }

// PlanTerms is all that a version of a plan fixes. Amounts are in major units of its currency.
type PlanTerms struct {
	Cycles       []calendar.Cycle `json:"cycles" validate:"min=1,unique,dive,oneof=HALF_MONTHLY MONTHLY QUARTERLY HALF_ANNUAL ANNUAL EVERY_N_DAYS"`
	CycleDays    *int             `json:"cycleDays,omitempty" validate:"omitnil,min=1,max=1100"`
	Timing       Timing           `json:"timing" validate:"oneof=AHEAD ARREARS BY_HAND"`
	TrialDays    int              `json:"trialDays" validate:"min=0,max=365"`
	GraceDays    *int             `json:"graceDays" validate:"omitnil,min=0,max=365"`
	DueDays      *int             `json:"dueDays" validate:"omitnil,min=0,max=365"`
	Meters       []*Meter         `json:"meters,omitempty" validate:"max=30,dive"`
	Charges      []*Charge        `json:"charges,omitempty" validate:"max=30,dive"`
	AddOns       []*AddOn         `json:"addOns,omitempty" validate:"max=30,dive"`
	Limits       []*UsageLimit    `json:"limits,omitempty" validate:"max=30,dive"`
	Credits      []*CreditRule    `json:"credits,omitempty" validate:"max=30,dive"`
	CreditOffers []*CreditOffer   `json:"creditOffers,omitempty" validate:"max=30,dive"`
	NoticeCosts  []*NoticeCost    `json:"noticeCosts,omitempty" validate:"max=3,unique=Channel,dive"`
	Discounts    []*Discount      `json:"discounts,omitempty" validate:"max=10,dive"`
	Deposit      *Deposit         `json:"deposit,omitempty"`
	Internet     *InternetTerms   `json:"internet,omitempty"`
}

func find[T any](list []*T, wanted func(*T) bool) *T {
	if at := slices.IndexFunc(list, wanted); at >= 0 {
		return list[at]
	}
	return nil
}

// Meter returns the one with the key, or nil.
func (t *PlanTerms) Meter(key string) *Meter {
	return find(t.Meters, func(m *Meter) bool { return m.Key == key })
}

// Charge returns the one with the key, or nil.
func (t *PlanTerms) Charge(key string) *Charge {
	return find(t.Charges, func(c *Charge) bool { return c.Key == key })
}

// AddOn returns the one with the key, or nil.
func (t *PlanTerms) AddOn(key string) *AddOn {
	return find(t.AddOns, func(a *AddOn) bool { return a.Key == key })
}

// CreditOffer returns the one with the key, or nil.
func (t *PlanTerms) CreditOffer(key string) *CreditOffer {
	return find(t.CreditOffers, func(o *CreditOffer) bool { return o.Key == key })
}

// Limit returns the most that a meter may read, or nil if it has no limit.
func (t *PlanTerms) Limit(meter string, inTrial bool) *decimal.Decimal {
	limit := cmp.Or(find(t.Limits, func(l *UsageLimit) bool { return l.Meter == meter }), &UsageLimit{})
	if inTrial && limit.TrialMaximum != nil {
		return limit.TrialMaximum
	}
	return limit.Maximum
}

// Interval returns the length of a period in one of the cycles.
func (t *PlanTerms) Interval(cycle calendar.Cycle) calendar.Interval {
	return cycle.Interval(*cmp.Or(t.CycleDays, new(0)))
}

// Meter names something that is measured.
type Meter struct {
	Key         string      `json:"key" validate:"key,max=50"`
	Name        string      `json:"name" validate:"line,max=100"`
	Aggregation Aggregation `json:"aggregation" validate:"oneof=SUM COUNT PEAK LATEST UNIQUE"`
}

// Charge is due from every subscriber. Without a meter, its quantity is 1.
type Charge struct {
	Key           string          `json:"key" validate:"key,max=50"`
	Name          string          `json:"name" validate:"line,max=200"`
	Price         *Price          `json:"price" validate:"required"`
	Per           Basis           `json:"per" validate:"oneof=PERIOD MONTH ONCE"`
	Meter         *string         `json:"meter,omitempty"`
	SAC           *string         `json:"sac,omitempty" validate:"omitnil,number,min=4,max=8"`
	SegmentPrices []*SegmentPrice `json:"segmentPrices,omitempty" validate:"max=100,dive"`
}

// SegmentPrice stands in for a charge's price, for the accounts of one segment.
type SegmentPrice struct {
	Segment string `json:"segment" validate:"line,max=50"`
	Price   *Price `json:"price" validate:"required"`
}

// AddOn is a charge that a subscriber chooses.
type AddOn struct {
	Key       string  `json:"key" validate:"key,max=50"`
	Name      string  `json:"name" validate:"line,max=200"`
	Price     *Price  `json:"price" validate:"required"`
	Per       Basis   `json:"per" validate:"oneof=PERIOD MONTH"`
	SAC       *string `json:"sac,omitempty" validate:"omitnil,number,min=4,max=8"`
	TrialDays int     `json:"trialDays" validate:"min=0,max=365"`
}

// UsageLimit bounds a meter.
type UsageLimit struct {
	Meter        string           `json:"meter"`
	Maximum      *decimal.Decimal `json:"maximum,omitempty"`
	TrialMaximum *decimal.Decimal `json:"trialMaximum,omitempty"`
}

// CreditRule grants credits with each period, or with each unit of a meter.
type CreditRule struct {
	Type          string  `json:"type" validate:"key,max=50"`
	Channel       *string `json:"channel,omitempty" validate:"omitnil,key,max=50"`
	Quantity      int     `json:"quantity" validate:"min=0,max=1000000000"`
	TrialQuantity *int    `json:"trialQuantity,omitempty" validate:"omitnil,min=0,max=1000000000"`
	Per           Basis   `json:"per" validate:"oneof=PERIOD MONTH"`
	Meter         *string `json:"meter,omitempty"`
	ValidDays     *int    `json:"validDays,omitempty" validate:"omitnil,min=1,max=3660"`
	NeverExpire   bool    `json:"neverExpire,omitempty"`
}

// CreditOffer is a pack of credits. One of size 1 is a unit price.
type CreditOffer struct {
	Key       string           `json:"key" validate:"key,max=50"`
	Name      string           `json:"name" validate:"line,max=200"`
	Type      string           `json:"type" validate:"key,max=50"`
	Channel   *string          `json:"channel,omitempty" validate:"omitnil,key,max=50"`
	Size      int              `json:"size" validate:"min=1,max=1000000000"`
	Amount    *decimal.Decimal `json:"amount" validate:"required"`
	ValidDays *int             `json:"validDays,omitempty" validate:"omitnil,min=1,max=3660"`
}

// Discount is a percentage of each line, or an amount off each period.
type Discount struct {
	Name         string           `json:"name" validate:"line,max=100"`
	Percent      *decimal.Decimal `json:"percent,omitempty"`
	Amount       *decimal.Decimal `json:"amount,omitempty"`
	Cycle        *calendar.Cycle  `json:"cycle,omitempty"`
	FirstPeriods *int             `json:"firstPeriods,omitempty" validate:"omitnil,min=1,max=1000"`
}

// Deposit is what a wallet must hold, in months of the plan's minimum charge.
type Deposit struct {
	StartMonths decimal.Decimal `json:"startMonths"`
	WarnMonths  decimal.Decimal `json:"warnMonths"`
	LockMonths  decimal.Decimal `json:"lockMonths"`
}

// TakenAddOn is an add-on at one quantity, for a stretch of days. It is free until BilledFrom.
type TakenAddOn struct {
	Key        string      `json:"key"`
	Quantity   int         `json:"quantity"`
	From       civil.Date  `json:"from"`
	BilledFrom civil.Date  `json:"billedFrom"`
	Until      *civil.Date `json:"until,omitempty"`
}
