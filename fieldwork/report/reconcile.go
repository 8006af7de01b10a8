package report

import (
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/verification"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// Tally counts equipment.
type Tally struct{ Found, Missing, Pending, Extra int }

// Planned is all but the extra.
func (t *Tally) Planned() int { return t.Found + t.Missing + t.Pending }

func (t *Tally) add(other Tally) {
	*t = Tally{t.Found + other.Found, t.Missing + other.Missing, t.Pending + other.Pending, t.Extra + other.Extra}
}

// EquipmentTally counts one kind.
type EquipmentTally struct {
	Equipment string
	Totals    *Tally
}

// Unit is one piece that is missing or extra.
type Unit struct {
	Equipment                    string
	SerialNumber, VerificationID *string
	NotFoundReason               *stored.NotFoundReason
}

// SiteReconciliation is planned against found at one site.
type SiteReconciliation struct {
	Site           *ent.Site
	Totals         *Tally
	Equipment      []*EquipmentTally
	Missing, Extra []*Unit
}

func (r *SiteReconciliation) count(item *ent.Verification, counts Tally) {
	at := slices.IndexFunc(r.Equipment, func(e *EquipmentTally) bool { return e.Equipment == item.Equipment })
	if at < 0 {
		at, r.Equipment = len(r.Equipment), append(r.Equipment, &EquipmentTally{item.Equipment, &Tally{}})
	}
	r.Equipment[at].Totals.add(counts)
	r.Totals.add(counts)
	if counts.Missing > 0 {
		r.Missing = append(r.Missing, &Unit{item.Equipment, item.PlannedSerialNumber, &item.ID, item.NotFoundReason})
	}
	if counts.Extra > 0 {
		r.Extra = append(r.Extra, &Unit{item.Equipment, item.SerialNumber, &item.ID, nil})
	}
}

// reconcile adds the rows of one plan. Three cards of one model are three rows, and a technician
// fills them in any order: so serial numbers are matched across the rows, and each is used once.
func (r *SiteReconciliation) reconcile(items []*ent.Verification) {
	matched, used := matchSerials(items)
	// A row that has no planned serial number is as good as any other of its kind.
	var spare []*ent.Verification
	for _, item := range items {
		if item.Planned && item.Result == verification.ResultFOUND && !used[item] && (matched[item] || item.PlannedSerialNumber == nil) {
			spare, used[item] = append(spare, item), true
		}
	}
	for _, item := range items {
		isFound := item.Result == verification.ResultFOUND
		switch stand := slices.IndexFunc(spare, func(s *ent.Verification) bool { return s.Equipment == item.Equipment }); {
		case !item.Planned:
		case matched[item]:
			r.count(item, Tally{Found: 1})
		case isFound && item.PlannedSerialNumber == nil && stand >= 0:
			spare = slices.Delete(spare, stand, stand+1)
			r.count(item, Tally{Found: 1})
		case isFound && item.SerialNumber == nil:
			used[item] = true
			r.count(item, Tally{Found: 1})
		case item.Result == verification.ResultPENDING:
			r.count(item, Tally{Pending: 1})
		default:
			r.count(item, Tally{Missing: 1})
		}
	}
	for _, item := range items {
		if item.Result == verification.ResultFOUND && (!used[item] || slices.Contains(spare, item)) {
			r.count(item, Tally{Extra: 1})
		}
	}
}

// matchSerials returns the rows whose planned serial number was read, and the rows in which those were.
func matchSerials(items []*ent.Verification) (matched, used map[*ent.Verification]bool) {
	matched, used = map[*ent.Verification]bool{}, map[*ent.Verification]bool{}
	read := map[string][]*ent.Verification{}
	for _, item := range items {
		if item.SerialMatches != nil && *item.SerialMatches {
			matched[item], used[item] = true, true
		} else if item.SerialKey != nil {
			read[*item.SerialKey] = append(read[*item.SerialKey], item)
		}
	}
	for _, item := range items {
		if key := fieldwork.SerialKey(relay.Deref(item.PlannedSerialNumber)); !matched[item] && len(read[key]) > 0 {
			matched[item], used[read[key][0]], read[key] = true, true, read[key][1:]
		}
	}
	return matched, used
}
