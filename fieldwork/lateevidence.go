package fieldwork

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/geo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// A vendor that has lost a task can still push what it had captured, and goes on seeing what it sent. The owner's sites, rules and
// catalogue may have changed since, and those changes are not the vendor's to know. So the evidence's own columns have only what the
// vendor could have worked out itself, and the rest is kept apart for those who see the task.

// lostHandoverOf returns the handover through which a tenant last had the task, or nil if the tenant still sees the task.
func (s *Service) lostHandoverOf(ctx context.Context, t *ent.Task, tenantID string) (lost *ent.Handover, err error) {
	if tenantID == t.TenantID {
		return lost, nil
	}
	handovers, err := s.handoversOf(ctx, t)
	if err != nil {
		return nil, err
	}
	own := filter(handovers, func(h *ent.Handover) bool { return h.VendorID == tenantID })
	if len(own) == 0 || slices.ContainsFunc(own, func(h *ent.Handover) bool { return h.AccessEndedAt == nil }) {
		return lost, nil
	}
	return own[len(own)-1], nil
}

// positionsOfSites returns where the task's sites are now, for a vendor that is about to lose sight of them.
func (s *Service) positionsOfSites(ctx context.Context, t *ent.Task) (map[string]stored.SitePosition, error) {
	sites, err := s.sitesOf(ctx, t)
	if err != nil {
		return nil, err
	}
	positions := make(map[string]stored.SitePosition, len(sites))
	for _, site := range sites {
		positions[site.ID] = stored.SitePosition{Latitude: site.Latitude, Longitude: site.Longitude}
	}
	return positions, nil
}

// withholdFromSender moves what the owner's present records say of late evidence out of the sender's sight.
func (st *sitting) withholdFromSender(c *capture, e *evidence) {
	e.withheld = &stored.WithheldFromSender{DistanceMeters: e.distanceMeters, HeldBecause: *e.heldBecause, HeldCauses: e.heldCauses}
	e.hold(heldBy(st.closed))

	e.distanceMeters = 0
	known, isKnown := st.lost.KnownSites[e.siteID]
	if isKnown {
		e.distanceMeters = toTenths(c.fix.Point().MetersFrom(geo.Point{Latitude: known.Latitude, Longitude: known.Longitude}))
	}
	if e.unplanned != nil {
		e.withheld.Equipment = e.unplanned.Equipment
		e.unplanned.Equipment = c.unplanned.Equipment
	}
}

// distanceFromSite returns how far a finding was from where its site really was.
func distanceFromSite(f *ent.Finding) float64 {
	if f.Withheld != nil {
		return f.Withheld.DistanceMeters
	}
	return f.DistanceMeters
}

// EvidenceView is what the caller may know of where evidence was captured, and of why it was held.
type EvidenceView struct {
	DistanceMeters     float64
	HeldBecause        *string
	HeldCauses         []*stored.Cause
	UnplannedEquipment *string
}

func viewOf(e *evidence, withheld *stored.WithheldFromSender) EvidenceView {
	view := EvidenceView{DistanceMeters: e.distanceMeters, HeldBecause: e.heldBecause, HeldCauses: causesOrText(e.heldCauses, e.heldBecause)}
	if e.unplanned != nil {
		view.UnplannedEquipment = e.unplanned.Equipment
	}
	if withheld == nil {
		return view
	}
	view.DistanceMeters = withheld.DistanceMeters
	view.HeldBecause = &withheld.HeldBecause
	view.HeldCauses = causesOrText(withheld.HeldCauses, &withheld.HeldBecause)
	if withheld.Equipment != nil {
		view.UnplannedEquipment = withheld.Equipment
	}
	return view
}

type withheldByID = map[string]*stored.WithheldFromSender

// ViewOfFinding reads what was withheld again, since a list loads only the columns that were selected.
func (s *Service) ViewOfFinding(ctx context.Context, f *ent.Finding) (EvidenceView, error) {
	withheld, err := relay.Shared(ctx, f, "withheld", func(ctx context.Context, findings []*ent.Finding) (withheldByID, error) {
		late, err := s.db.Finding.Query().
			Where(relay.AnyOf(finding.FieldID, relay.Distinct(findings, (*ent.Finding).NodeID)), finding.WithheldNotNil()).WithTask().All(ctx)
		if relay.Masked(err) != nil {
			return nil, fmt.Errorf("load late findings: %w", err)
		}
		byID := withheldByID{}
		for _, one := range late {
			if one.Edges.Task != nil { // The caller sees the task.
				byID[one.ID] = one.Withheld
			}
		}
		return byID, nil
	})
	return viewOf(evidenceOfFinding(f), withheld[f.ID]), err
}

// ViewOfPhoto is ViewOfFinding for a photo.
func (s *Service) ViewOfPhoto(ctx context.Context, p *ent.Photo) (EvidenceView, error) {
	withheld, err := relay.Shared(ctx, p, "withheld", func(ctx context.Context, photos []*ent.Photo) (withheldByID, error) {
		late, err := s.db.Photo.Query().
			Where(relay.AnyOf(photo.FieldID, relay.Distinct(photos, (*ent.Photo).NodeID)), photo.WithheldNotNil()).WithTask().All(ctx)
		if relay.Masked(err) != nil {
			return nil, fmt.Errorf("load late photos: %w", err)
		}
		byID := withheldByID{}
		for _, one := range late {
			if one.Edges.Task != nil {
				byID[one.ID] = one.Withheld
			}
		}
		return byID, nil
	})
	return viewOf(evidenceOfPhoto(p), withheld[p.ID]), err
}
