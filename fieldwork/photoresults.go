package fieldwork

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/schema/stored"
)

// A device sends a photo for an item, and does not say which of the item's results it was taken for. This file works
// that out from who took it, what it shows and when, and from that whether the photo still counts.

// captureMoment orders the findings and photos of one item.
type captureMoment struct {
	at time.Time
	id string
}

func momentOfFinding(f *ent.Finding) captureMoment { return captureMoment{f.CapturedAt, f.ID} }

func momentOfPhoto(p *ent.Photo) captureMoment { return captureMoment{p.CapturedAt, p.ID} }

// compare falls back on the order of arrival, which is the order of the ids after their prefixes.
func (m captureMoment) compare(other captureMoment) int {
	_, own, _ := strings.Cut(m.id, "_")
	_, others, _ := strings.Cut(other.id, "_")
	return cmp.Or(m.at.Compare(other.at), cmp.Compare(own, others))
}

func samePerson(a, b *string) bool { return relay.Deref(a) == relay.Deref(b) }

// suitsResult reports whether a photo of this kind is one that goes with equipment that was found, or was not.
func suitsResult(kind stored.PhotoKind, found bool) bool {
	return kind == stored.SiteOverview || found != (kind == stored.NotFoundArea)
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(one T) bool { return !keep(one) })
}

// resultPhotographed returns the finding that a photo was taken for, or nil if its author sent none. The lists are one item's.
func resultPhotographed(p *ent.Photo, findings []*ent.Finding, photos []*ent.Photo) *ent.Finding {
	own := filter(findings, func(f *ent.Finding) bool { return samePerson(f.CapturedByID, p.CapturedByID) })
	if len(own) == 0 {
		return nil
	}
	slices.SortFunc(own, func(a, b *ent.Finding) int { return momentOfFinding(a).compare(momentOfFinding(b)) })

	candidates := filter(own, func(f *ent.Finding) bool { return suitsResult(p.Kind, f.Found) })
	if len(candidates) == 0 {
		candidates = own
	}
	simultaneous := filter(candidates, func(f *ent.Finding) bool { return f.CapturedAt.Equal(p.CapturedAt) })
	if len(simultaneous) == 1 {
		return simultaneous[0]
	}

	// The field app takes photos and then saves the result. A program may upload them after it. The author's first capture tells which.
	photographsFirst := slices.ContainsFunc(photos, func(other *ent.Photo) bool {
		return samePerson(other.CapturedByID, p.CapturedByID) && momentOfPhoto(other).compare(momentOfFinding(own[0])) < 0
	})
	earlier := countOf(candidates, func(f *ent.Finding) bool { return momentOfFinding(f).compare(momentOfPhoto(p)) < 0 })
	if photographsFirst {
		return candidates[min(earlier, len(candidates)-1)]
	}
	return candidates[max(earlier-1, 0)]
}

// saysTheSame reports whether one person gave both results, and they differ at most in details such as the note.
func saysTheSame(a, b *ent.Finding) bool {
	sameSerial := SerialKey(relay.Deref(a.SerialNumber)) == SerialKey(relay.Deref(b.SerialNumber))
	return samePerson(a.CapturedByID, b.CapturedByID) && a.Found == b.Found && sameSerial
}

// contradicts reports whether a photo shows the opposite of the item's result. takenFor may be nil.
func contradicts(p *ent.Photo, takenFor, current *ent.Finding) bool {
	if suitsResult(p.Kind, current.Found) {
		return false
	}
	if takenFor != nil && takenFor.Found != current.Found {
		return true
	}
	// Equipment that is in use elsewhere counts as not found, and can be photographed all the same.
	isThereAnyway := !current.Found && current.NotFoundReason != nil && *current.NotFoundReason != stored.Absent
	// A later photo may be for a correction that is still on its way.
	return !isThereAnyway && !p.CapturedAt.After(current.CapturedAt)
}

// sortPhotos decides which of the row's photos count for its result. A photo of an earlier result is kept where it still
// serves, so that a typo can be mended without a new one. This never leaves a row without a photo that it needs.
func (r *row) sortPhotos() {
	current := r.current()
	if current == nil {
		return
	}
	live := filter(r.photos, func(p *ent.Photo) bool { return p.Status == stored.Current || p.Status == stored.Superseded })
	takenFor := map[*ent.Photo]*ent.Finding{}
	resultHasOwn := map[stored.PhotoKind]bool{}
	for _, p := range live {
		takenFor[p] = resultPhotographed(p, r.findings, r.photos)
		if takenFor[p] != nil && saysTheSame(takenFor[p], current) {
			resultHasOwn[p.Kind] = true
		}
	}

	counts := func(p *ent.Photo) bool {
		needed := slices.Contains(r.photosNeeded(), p.Kind)
		result := takenFor[p]
		switch {
		case p.Pinned:
			return true
		case !needed && contradicts(p, result, current):
			return false
		case result == nil || saysTheSame(result, current):
			return true
		case resultHasOwn[p.Kind]:
			return false
		}
		return needed || result.Status != stored.Rejected || samePerson(result.CapturedByID, current.CapturedByID)
	}
	for _, p := range live {
		p.Status = stored.Superseded
		if counts(p) {
			p.Status = stored.Current
		}
	}
}
