package fieldwork

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/ent/photo"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// state returns where the evidence stands in memory.
func (e *evidence) state() stored.EvidenceState {
	if e.photo != nil {
		return stored.EvidenceState{Status: e.photo.Status, Pinned: e.photo.Pinned}
	}
	state := stored.EvidenceState{Status: e.finding.Status}
	if e.finding.Replacement != nil {
		state.Replacement = e.finding.Replacement.String()
	}
	return state
}

func (e *evidence) restore(state stored.EvidenceState) {
	*e.status = state.Status
	if e.photo != nil {
		e.photo.Pinned = state.Pinned
		return
	}
	e.finding.Replacement = nil
	if state.Replacement != "" {
		e.finding.Replacement = new(finding.Replacement(state.Replacement))
	}
}

// sortFindings tells each superseded finding that is a conflict from one that its own author has corrected.
func (r *row) sortFindings() {
	for _, f := range r.findings {
		switch {
		case f.Status != stored.Superseded:
			f.Replacement = nil
		case f.Replacement != nil && *f.Replacement != finding.ReplacementCONFLICT: // That was settled for good.
		case slices.ContainsFunc(r.findings, func(later *ent.Finding) bool { return corrects(later, f) }):
			f.Replacement = new(finding.ReplacementCORRECTION)
		default:
			f.Replacement = new(finding.ReplacementCONFLICT)
		}
	}
}

func corrects(later, earlier *ent.Finding) bool {
	wasTaken := later.Status != stored.Held && later.Status != stored.Rejected
	return wasTaken && samePerson(later.CapturedByID, earlier.CapturedByID) && later.CapturedAt.After(earlier.CapturedAt)
}

// track notes how stored evidence stands, so that saveEvidenceStates can write what changes.
func (list *checklist) track(e *evidence) {
	list.tracked = append(list.tracked, e)
	list.storedStates[e.id] = e.state()
}

func (list *checklist) hasChanged(e *evidence) bool { return list.storedStates[e.id] != e.state() }

// saveEvidenceStates writes the stored findings and photos whose state has changed, in a statement for each state.
func (s *Service) saveEvidenceStates(ctx context.Context, list *checklist) error {
	type change struct {
		isPhoto bool
		stored.EvidenceState
	}
	var changes []change
	ids := map[change][]string{}
	for _, e := range filter(list.tracked, list.hasChanged) {
		to := change{e.photo != nil, e.state()}
		if ids[to] == nil {
			changes = append(changes, to)
		}
		ids[to] = append(ids[to], e.id)
	}

	// An item has one current finding, so the old one must go first.
	isCurrent := func(c change) bool { return c.Status == stored.Current }
	for _, to := range append(slices.DeleteFunc(slices.Clone(changes), isCurrent), filter(changes, isCurrent)...) {
		var err error
		if to.isPhoto {
			err = s.db.Photo.Update().Where(relay.AnyOf(photo.FieldID, ids[to])).SetStatus(to.Status).SetPinned(to.Pinned).Exec(ctx)
		} else {
			err = s.saveFindingState(ctx, ids[to], to.EvidenceState)
		}
		if err != nil {
			return fmt.Errorf("mark evidence as %s: %w", to.Status, err)
		}
	}
	return nil
}

func (s *Service) saveFindingState(ctx context.Context, ids []string, state stored.EvidenceState) error {
	update := s.db.Finding.Update().Where(relay.AnyOf(finding.FieldID, ids)).SetStatus(state.Status)
	if state.Replacement == "" {
		return update.ClearReplacement().Exec(ctx)
	}
	return update.SetReplacement(finding.Replacement(state.Replacement)).Exec(ctx)
}
