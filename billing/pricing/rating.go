package pricing

import (
	"fmt"
	"slices"

	"cloud.google.com/go/civil"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/internal/calendar"
	"github.com/teleops/teleops/schema/stored"
)

// exactDigits is far below any currency's smallest unit. A share of a period cannot be exact.
const exactDigits = 12

// OwnPrice is an account's price for a charge or add-on, from one day until another.
type OwnPrice struct {
	Charge string
	Price  *stored.Price
	From   civil.Date
	Until  *civil.Date
}

// Stretch is all that decides what one period, or a part of one, costs.
type Stretch struct {
	Terms  *stored.PlanTerms
	Cycle  calendar.Cycle
	Period calendar.Period
	// WholeDays is the length of the full period that this one is part of.
	WholeDays int
	// ChargedUntil is where charges without a meter end. It is not before the period's end.
	ChargedUntil civil.Date
	// Number says which of the subscriber's periods of the plan it is, from 1.
	Number   int
	Segments []string
	// OwnPrices do not overlap for one charge, and are in order of time.
	OwnPrices []OwnPrice
	AddOns    []*stored.TakenAddOn
	Usage     map[string]decimal.Decimal
	// First is set in the subscriber's first stretch of the plan, which has its one-time charges.
	First   bool
	Counted Counted
}

// Counted is the time that the usage of counts is from. Where a pause has split a period, its first
// piece has all the pieces' counts, so that tiers and minimums go by the whole.
type Counted struct {
	Period calendar.Period
	Days   int
	// ByDay has each meter's use on each day. It is needed only with own prices.
	ByDay map[string]map[civil.Date]decimal.Decimal
}

// Whole returns a full period with no dates that matter.
func Whole(terms *stored.PlanTerms, cycle calendar.Cycle, from civil.Date, number int) Stretch {
	period := terms.Interval(cycle).Nth(from, 0)
	return Stretch{
		Terms: terms, Cycle: cycle, Period: period, WholeDays: period.Days(), ChargedUntil: period.End, Number: number, First: number == 1,
		Counted: Counted{Period: period, Days: period.Days()},
	}
}

// Part is what one charge or add-on costs in a stretch, in the plan's currency and not rounded.
type Part struct {
	Key, Description string
	SAC              *string
	// Metered is set where the amount is known only when the period is over.
	Metered         bool
	Period          calendar.Period
	Quantity        decimal.Decimal
	Gross, Discount decimal.Decimal
}

// Net is what is paid for it.
func (p Part) Net() decimal.Decimal { return p.Gross.Sub(p.Discount) }

// Rate returns a part for each charge and each add-on that was taken, those without a meter first.
func (s Stretch) Rate() []Part {
	var fixed, metered []Part
	for _, c := range s.Terms.Charges {
		if c.Meter == nil {
			fixed = append(fixed, s.fixed(c))
		} else {
			metered = append(metered, s.metered(c))
		}
	}
	for _, a := range s.Terms.AddOns {
		if part, taken := s.addOn(a); taken {
			fixed = append(fixed, part)
		}
	}
	return s.discounted(append(fixed, metered...))
}

// Cost is the sum of the parts.
func (s Stretch) Cost() (sum decimal.Decimal) {
	for _, part := range s.Rate() {
		sum = sum.Add(part.Net())
	}
	return sum
}

// Scale returns how much of a value that is given per month or per period falls on some days.
func (s Stretch) Scale(value decimal.Decimal, per stored.Basis, days int) decimal.Decimal {
	part, whole := days, s.WholeDays
	if per == stored.PerMonth {
		part, whole = part*s.Terms.Interval(s.Cycle).NominalDays(), whole*calendar.DaysInMonth
	}
	return value.Mul(decimal.NewFromInt(int64(part))).DivRound(decimal.NewFromInt(int64(whole)), exactDigits)
}

func (s Stretch) listPrice(c *stored.Charge) *stored.Price {
	for _, segment := range s.Segments {
		if at := slices.IndexFunc(c.SegmentPrices, func(p *stored.SegmentPrice) bool { return p.Segment == segment }); at >= 0 {
			return c.SegmentPrices[at].Price
		}
	}
	return c.Price
}

func (s Stretch) priceOn(day civil.Date, key string, list *stored.Price) *stored.Price {
	for _, own := range s.OwnPrices {
		if own.Charge == key && !day.Before(own.From) && (own.Until == nil || day.Before(*own.Until)) {
			return own.Price
		}
	}
	return list
}

// byDay gives each day of the period the price that holds on it.
func (s Stretch) byDay(key string, list *stored.Price, per stored.Basis, quantity decimal.Decimal, period calendar.Period) (sum decimal.Decimal) {
	atListPrice := period.Days()
	for _, own := range s.OwnPrices {
		if own.Charge == key {
			days := period.Within(own.From, own.Until).Days()
			sum, atListPrice = sum.Add(s.Scale(Amount(own.Price, quantity), per, days)), atListPrice-days
		}
	}
	return sum.Add(s.Scale(Amount(list, quantity), per, atListPrice))
}

func (s Stretch) fixed(c *stored.Charge) Part {
	part := Part{Key: c.Key, Description: c.Name, SAC: c.SAC, Quantity: one, Period: calendar.Period{Start: s.Period.Start, End: s.ChargedUntil}}
	if c.Per != stored.Once {
		part.Gross = s.byDay(c.Key, s.listPrice(c), c.Per, one, part.Period)
	} else if s.First && part.Period.Days() > 0 {
		part.Gross = Amount(s.priceOn(s.Period.Start, c.Key, s.listPrice(c)), one)
	}
	return part
}

// forCount prorates what is included, the minimum, and what is due at zero use. Each unit costs its full price.
func (s Stretch) forCount(price stored.Price, per stored.Basis) *stored.Price {
	scaled := func(value *decimal.Decimal) *decimal.Decimal { return new(s.Scale(Or0(value), per, s.Counted.Days)) }
	price.IncludedQuantity, price.MinimumQuantity = new(scaled(price.IncludedQuantity).Round(4)), new(scaled(price.MinimumQuantity).Round(4))
	if price.Model == stored.Flat {
		price.Amount = scaled(price.Amount)
	} else if len(price.Tiers) > 0 {
		first := *price.Tiers[0]
		first.FlatAmount = scaled(first.FlatAmount)
		price.Tiers = append([]*stored.Tier{&first}, price.Tiers[1:]...)
	}
	return &price
}

// byUse prices the whole count at each price that held, and weighs those by how much was used under each, or else by their days.
func (s Stretch) byUse(c *stored.Charge) decimal.Decimal {
	used, days := s.Usage[*c.Meter], s.Counted.ByDay[*c.Meter]
	if used.IsZero() || len(days) == 0 {
		days = map[civil.Date]decimal.Decimal{s.Counted.Period.Start: one}
		for day := s.Counted.Period.Start; day.Before(s.Counted.Period.End); day = day.AddDays(1) {
			days[day] = one
		}
	}
	var sum, total decimal.Decimal
	weights := map[*stored.Price]decimal.Decimal{}
	for day, weight := range days {
		price := s.priceOn(day, c.Key, s.listPrice(c))
		weights[price], total = weights[price].Add(weight), total.Add(weight)
	}
	for price, weight := range weights {
		sum = sum.Add(Amount(s.forCount(*price, c.Per), used).Mul(weight))
	}
	return sum.DivRound(total, exactDigits)
}

// metered prorates the amount for a level, such as users, and not for a count, such as pages.
func (s Stretch) metered(c *stored.Charge) Part {
	used, price := s.Usage[*c.Meter], *s.priceOn(s.Period.Start, c.Key, s.listPrice(c))
	part := Part{Key: c.Key, SAC: c.SAC, Metered: true, Period: s.Period}
	if s.Terms.Meter(*c.Meter).Aggregation.IsLevel() {
		part.Gross = s.byDay(c.Key, s.listPrice(c), c.Per, used, s.Period)
	} else {
		price, part.Period, part.Gross = *s.forCount(price, c.Per), s.Counted.Period, s.byUse(c)
	}
	part.Description, part.Quantity = c.Name, one
	if price.Model == stored.PerUnit {
		part.Quantity = Billable(&price, used)
	}
	switch least, included := Or0(price.MinimumQuantity), Or0(price.IncludedQuantity); {
	case least.GreaterThan(used):
		part.Description += fmt.Sprintf(" (%s used, at least %s billed)", used, least)
	case included.IsPositive():
		part.Description += fmt.Sprintf(" (%s used, %s included)", used, included)
	case price.Model != stored.PerUnit:
		part.Description += fmt.Sprintf(" (%s)", used)
	}
	return part
}

func (s Stretch) addOn(a *stored.AddOn) (part Part, taken bool) {
	part = Part{Key: a.Key, Description: a.Name, SAC: a.SAC, Quantity: one}
	for _, t := range s.AddOns {
		days := s.Period.Within(t.BilledFrom, t.Until)
		if t.Key != a.Key || days.Days() == 0 {
			continue
		}
		quantity := decimal.NewFromInt(int64(t.Quantity))
		if part.Gross = part.Gross.Add(s.byDay(a.Key, a.Price, a.Per, quantity, days)); taken {
			part.Period.End, part.Quantity = days.End, one
		} else {
			part.Period, part.Quantity, taken = days, quantity, true
		}
	}
	return part, taken
}

// discounted applies each discount to what the ones before it have left. An amount comes off the first parts.
func (s Stretch) discounted(parts []Part) []Part {
	for _, d := range s.Terms.Discounts {
		if d.Cycle != nil && *d.Cycle != s.Cycle || d.FirstPeriods != nil && s.Number > *d.FirstPeriods {
			continue
		}
		left := s.Scale(Or0(d.Amount), stored.PerPeriod, s.ChargedUntil.DaysSince(s.Period.Start))
		for i, part := range parts {
			off := decimal.Min(left, part.Net())
			left = left.Sub(off)
			parts[i].Discount = part.Discount.Add(off).Add(part.Net().Mul(Or0(d.Percent)).Shift(-2))
		}
	}
	return parts
}
