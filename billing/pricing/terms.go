package pricing

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

const (
	defaultGraceDays = 7
	// DefaultDueDays is how long a payer has, unless a plan or an invoice says otherwise.
	DefaultDueDays = 7
)

// Normalize fills in what terms leave out, so that equal terms are stored alike and a later default changes none.
func Normalize(t *stored.PlanTerms) {
	if t.Cycles == nil {
		t.Cycles = []calendar.Cycle{calendar.Monthly}
	}
	if t.Internet != nil {
		normalizeInternet(t)
	}
	t.Timing, t.GraceDays, t.DueDays = cmp.Or(t.Timing, stored.Ahead), cmp.Or(t.GraceDays, new(defaultGraceDays)), cmp.Or(t.DueDays, new(DefaultDueDays))
	for _, m := range t.Meters {
		m.Aggregation = cmp.Or(m.Aggregation, stored.Sum)
	}
	for _, c := range t.Charges {
		c.Per = cmp.Or(c.Per, stored.PerPeriod)
	}
	for _, a := range t.AddOns {
		a.Per = cmp.Or(a.Per, stored.PerPeriod)
	}
	for _, c := range t.NoticeCosts {
		c.Quantity = cmp.Or(c.Quantity, 1)
	}
	for _, c := range t.Credits {
		c.Per = cmp.Or(c.Per, stored.PerPeriod)
	}
}

// termsCheck collects the faults of one plan's terms.
type termsCheck struct {
	*stored.PlanTerms
	faults fault.Fields
	seen   map[string]bool
}

// CheckTerms returns the faults of terms that are normalized, by their paths inside the terms.
func CheckTerms(t *stored.PlanTerms) fault.Fields {
	c := &termsCheck{t, nil, map[string]bool{}}
	if slices.Contains(t.Cycles, calendar.EveryNDays) != (t.CycleDays != nil) {
		c.faults.Add("cycleDays", "CYCLE_DAYS_MISMATCH", "must be given with the cycle EVERY_N_DAYS, and only then")
	}
	for i, m := range t.Meters {
		c.once(fmt.Sprint("meters.", i, ".key"), "meter", m.Key)
	}
	c.charges()
	c.limits()
	c.credits()
	c.discounts()
	if t.Internet != nil {
		c.internet()
	}
	if d := t.Deposit; d != nil && (d.LockMonths.IsNegative() || d.WarnMonths.LessThan(d.LockMonths) || d.StartMonths.LessThan(d.WarnMonths) || d.StartMonths.GreaterThan(hundred)) {
		c.faults.Add("deposit", "DEPOSIT_MONTHS_OUT_OF_ORDER", "must have 0 ≤ lockMonths ≤ warnMonths ≤ startMonths ≤ 100")
	}
	return c.faults
}

func (c *termsCheck) once(path, kind, key string) {
	if c.seen[kind+" "+key] {
		c.faults.Add(path, "PLAN_KEY_TAKEN", "is {key}, which another {kind} has", fault.Quoted(key), kind)
	}
	c.seen[kind+" "+key] = true
}

func (c *termsCheck) meter(path string, key *string) *stored.Meter {
	if key == nil {
		return nil
	}
	m := c.Meter(*key)
	if m == nil {
		c.faults.Add(path+".meter", "METER_NOT_IN_PLAN", "is {meter}, which is not among the plan's meters", fault.Quoted(*key))
	}
	return m
}

func (c *termsCheck) price(path string, p *stored.Price) {
	if p != nil {
		c.faults.Include(path+".price", Check(p))
	}
}

func (c *termsCheck) charges() {
	for i, charge := range c.Charges {
		path := fmt.Sprint("charges.", i)
		c.once(path+".key", "charge or add-on", charge.Key)
		c.price(path, charge.Price)
		if c.meter(path, charge.Meter) != nil && charge.Per == stored.Once {
			c.faults.Add(path+".per", "METERED_CHARGE_ONCE", "must not be ONCE for a charge with a meter")
		}
		for j, segment := range charge.SegmentPrices {
			at := fmt.Sprint(path, ".segmentPrices.", j)
			c.once(at+".segment", "price of "+charge.Key, segment.Segment)
			c.price(at, segment.Price)
		}
	}
	for i, addOn := range c.AddOns {
		c.once(fmt.Sprint("addOns.", i, ".key"), "charge or add-on", addOn.Key)
		c.price(fmt.Sprint("addOns.", i), addOn.Price)
	}
}

func (c *termsCheck) limits() {
	for i, limit := range c.Limits {
		path := fmt.Sprint("limits.", i)
		c.meter(path, &limit.Meter)
		c.once(path+".meter", "limit", limit.Meter)
		NotNegative(&c.faults, path+".maximum", limit.Maximum)
		NotNegative(&c.faults, path+".trialMaximum", limit.TrialMaximum)
		if limit.Maximum == nil && limit.TrialMaximum == nil {
			c.faults.Add(path+".maximum", "LIMIT_NEEDS_MAXIMUM", "or trialMaximum is required")
		}
	}
}

func (c *termsCheck) credits() {
	for i, rule := range c.Credits {
		path := fmt.Sprint("credits.", i)
		if m := c.meter(path, rule.Meter); m != nil && (m.Aggregation != stored.Sum && m.Aggregation != stored.Count || rule.Per != stored.PerPeriod) {
			c.faults.Add(path+".meter", "CREDIT_RULE_METER_INVALID", "must be a SUM or COUNT meter, and go without per")
		}
		if rule.NeverExpire && rule.ValidDays != nil {
			c.faults.Add(path+".validDays", "VALIDITY_WITHOUT_EXPIRY", "must be left out with neverExpire")
		}
	}
	for i, offer := range c.CreditOffers {
		c.once(fmt.Sprint("creditOffers.", i, ".key"), "offer", offer.Key)
		NotNegative(&c.faults, fmt.Sprint("creditOffers.", i, ".amount"), offer.Amount)
	}
}

func (c *termsCheck) discounts() {
	for i, d := range c.Discounts {
		path := fmt.Sprint("discounts.", i)
		CheckPercent(&c.faults, path+".percent", d.Percent)
		NotNegative(&c.faults, path+".amount", d.Amount)
		if (d.Percent == nil) == (d.Amount == nil) {
			c.faults.Add(path+".percent", "PERCENT_OR_AMOUNT_REQUIRED", "or else amount must be given")
		}
		if d.Cycle != nil && !slices.Contains(c.Cycles, *d.Cycle) {
			c.faults.Add(path+".cycle", "CYCLE_NOT_IN_PLAN", "must be one of the plan's cycles")
		}
	}
}

func costsSomething(p *stored.Price) bool {
	return Or0(p.Amount).IsPositive() || slices.ContainsFunc(p.Tiers, func(t *stored.Tier) bool {
		return Or0(t.FlatAmount).IsPositive() || Or0(t.UnitAmount).IsPositive()
	})
}

// IsFree reports whether a subscriber who chooses nothing more pays nothing.
func IsFree(t *stored.PlanTerms) bool {
	return t.Timing != stored.ByHand && !slices.ContainsFunc(t.Charges, func(c *stored.Charge) bool {
		return costsSomething(c.Price) || slices.ContainsFunc(c.SegmentPrices, func(s *stored.SegmentPrice) bool { return costsSomething(s.Price) })
	})
}
