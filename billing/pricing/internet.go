package pricing

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/schema/stored"
)

const (
	defaultNotifyAtPercent = 80
	mostMbps               = 1_000_000
	mostGigabytes          = 1_000_000_000
)

// normalizeInternet turns a price for data past the cap into a meter and a charge, which are rated like any other.
func normalizeInternet(t *stored.PlanTerms) {
	if t.Internet.Prepaid {
		t.DueDays = cmp.Or(t.DueDays, new(0))
	}
	t.Meters = slices.DeleteFunc(t.Meters, func(m *stored.Meter) bool { return m.Key == stored.OverCapMeter })
	t.Charges = slices.DeleteFunc(t.Charges, func(c *stored.Charge) bool { return c.Key == stored.OverCapMeter })
	limit := t.Internet.DataCap
	if limit == nil {
		return
	}
	limit.Per, limit.NotifyAtPercent = cmp.Or(limit.Per, stored.PerPeriod), cmp.Or(limit.NotifyAtPercent, defaultNotifyAtPercent)
	if limit.PricePerGigabyte != nil && !limit.PricePerGigabyte.IsNegative() {
		const name = "Data past the cap, in GB"
		t.Meters = append(t.Meters, &stored.Meter{Key: stored.OverCapMeter, Name: name})
		t.Charges = append(t.Charges, &stored.Charge{
			Key: stored.OverCapMeter, Name: name, Meter: new(stored.OverCapMeter), Price: &stored.Price{Model: stored.PerUnit, Amount: limit.PricePerGigabyte},
		})
	}
}

// thousandths passes over nil.
func (c *termsCheck) thousandths(path string, value *decimal.Decimal, most int64) {
	if value != nil && (!value.IsPositive() || value.GreaterThan(decimal.NewFromInt(most)) || !value.Shift(3).IsInteger()) {
		c.faults.Add(path, "THOUSANDTHS_OUT_OF_RANGE", "must be from 0.001 to {most}, with at most 3 decimals", most)
	}
}

func (c *termsCheck) internet() {
	net := c.Internet
	c.thousandths("internet.downloadMbps", net.DownloadMbps, mostMbps)
	c.thousandths("internet.uploadMbps", net.UploadMbps, mostMbps)
	if c.Timing != stored.Ahead {
		c.faults.Add("timing", "INTERNET_PLAN_BILLS_AHEAD", "must be AHEAD: a plan for the internet is invoiced at the start, postpaid too")
	}
	if net.Prepaid && *c.DueDays != 0 {
		c.faults.Add("dueDays", "PREPAID_HAS_NO_DUE_DAYS", "must be 0 for a prepaid plan")
	}
	if net.DataCap == nil {
		return
	}
	limit, path := net.DataCap, "internet.dataCap."
	c.thousandths(path+"gigabytes", limit.Gigabytes, mostGigabytes)
	c.thousandths(path+"downloadMbps", limit.DownloadMbps, mostMbps)
	c.thousandths(path+"uploadMbps", limit.UploadMbps, mostMbps)
	NotNegative(&c.faults, path+"pricePerGigabyte", limit.PricePerGigabyte)
	onlyWith := func(name string, value *decimal.Decimal, action stored.CapAction) {
		if (value != nil) != (limit.Then == action) {
			c.faults.Add(path+name, "CAP_ACTION_MISMATCH", "must be given with {action}, and only then", action)
		}
	}
	onlyWith("downloadMbps", limit.DownloadMbps, stored.ThrottleAtCap)
	onlyWith("uploadMbps", limit.UploadMbps, stored.ThrottleAtCap)
	onlyWith("pricePerGigabyte", limit.PricePerGigabyte, stored.ChargeAtCap)
}
