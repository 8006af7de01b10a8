package pricing

import (
	"fmt"
	"slices"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

// NeedsMeter reports whether a price depends on a quantity. A charge with no meter always has a quantity
// of one, so such a price would bill the same whatever is used. A plain price for each unit is allowed,
// since for one unit it bills the amount that it states.
func NeedsMeter(p *stored.Price) bool {
	if p == nil || p.Model == stored.Flat {
		return false
	}
	return p.Model != stored.PerUnit || p.IncludedQuantity != nil || p.MinimumQuantity != nil
}

// CheckMeters returns a fault for each charge that is priced by quantity and has no meter.
// It is apart from CheckTerms because stored plans may have such charges, and must still be renamed or retired.
func CheckMeters(t *stored.PlanTerms) fault.Fields {
	var faults fault.Fields
	for i, charge := range t.Charges {
		bySegment := slices.ContainsFunc(charge.SegmentPrices, func(s *stored.SegmentPrice) bool { return NeedsMeter(s.Price) })
		if charge.Meter == nil && (NeedsMeter(charge.Price) || bySegment) {
			faults.Add(fmt.Sprint("charges.", i, ".meter"), "CHARGE_NEEDS_METER",
				"is required for a price that goes by quantity: with no meter, the charge would always bill one unit")
		}
	}
	return faults
}
