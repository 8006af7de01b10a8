package tenancy

import (
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/tenancy/rights"
)

// ExplainPermissionInput asks about a member, by default the caller, and optionally a place.
type ExplainPermissionInput struct {
	Permission                                 string
	MemberID, SiteID, ProjectID, PointOfSaleID *string
}

// PermissionExplanation is the answer, and each source's part in it.
type PermissionExplanation struct {
	Allowed bool
	Summary string
	Reasons []*PermissionReason
}

// PermissionReason is one source that names the permission.
type PermissionReason struct {
	Source, Message string
	Verdict         rights.Verdict
}

var verdictWords = map[rights.Verdict]string{
	rights.Granted:      "gives it",
	rights.Inactive:     "would give it, but the member is not active",
	rights.Restricted:   "would give it, but it is among the member's restrictions",
	rights.Overridden:   "has it, but the appointment removes it",
	rights.OutOfScope:   "has it, but its scope does not reach this",
	rights.OutOfPeriod:  "has it, but is not in force now",
	rights.NotTheLender: "names it, but the lender does not hold it",
}

// ExplainPermission says why a member has or lacks a permission.
func (s *Service) ExplainPermission(ctx context.Context, input ExplainPermissionInput) (*PermissionExplanation, error) {
	v, err := viewer.Require(ctx)
	if err != nil {
		return nil, err
	}
	known, err := s.catalogueOf(ctx, v.TenantID, v.Operator)
	if err != nil {
		return nil, err
	}
	p := viewer.Permission(input.Permission)
	if !slices.Contains(known, p) {
		return nil, fault.Invalid("permission", "PERMISSION_UNKNOWN", "is {permission}, which is not among `permissions`", fault.Quoted(input.Permission))
	}
	sources, err := s.sourcesToExplain(ctx, v, input.MemberID)
	if err != nil {
		return nil, err
	}
	places, err := s.placesToExplain(ctx, input)
	if err != nil {
		return nil, err
	}
	answer := &PermissionExplanation{Summary: "No designation, extra or delegation names " + input.Permission + "."}
	for _, source := range sources {
		if input.SiteID == nil { // A project alone is asked about wherever its sites are.
			source.Scope.RegionIDs, source.Scope.SiteIDs = nil, nil
		}
		answer.add(source, source.Judge(p, places, time.Now()))
	}
	return answer, nil
}

func (e *PermissionExplanation) add(source rights.Source, verdict rights.Verdict) {
	if verdict == "" {
		return
	}
	reason := &PermissionReason{Source: source.Source, Verdict: verdict, Message: source.Source + " " + verdictWords[verdict] + "."}
	if !e.Allowed && (verdict == rights.Granted || e.Reasons == nil) {
		e.Allowed, e.Summary = verdict == rights.Granted, reason.Message
	}
	e.Reasons = append(e.Reasons, reason)
}

func (s *Service) sourcesToExplain(ctx context.Context, v *viewer.Viewer, memberID *string) (sources []rights.Source, err error) {
	switch {
	case memberID != nil && *memberID != v.MemberID:
		if _, err := s.db.Member.Get(ctx, *memberID); err != nil {
			return nil, err
		}
		return s.sourcesOf(ctx, *memberID, v.TenantID, v.Operator)
	case v.MemberID != "" && !v.Inspecting:
		return s.sourcesOf(ctx, v.MemberID, v.TenantID, v.Operator)
	}
	for _, h := range v.Holdings {
		sources = append(sources, rights.Source{Holding: h})
	}
	return sources, nil
}

func (s *Service) placesToExplain(ctx context.Context, input ExplainPermissionInput) ([]viewer.Place, error) {
	if id := input.PointOfSaleID; id != nil {
		_, err := s.db.PointOfSale.Get(ctx, *id)
		return viewer.AtPOS(*id), err
	}
	place := viewer.Place{SiteID: relay.Deref(input.SiteID), ProjectID: relay.Deref(input.ProjectID)}
	if input.ProjectID != nil {
		if _, err := s.db.Project.Get(ctx, place.ProjectID); err != nil || input.SiteID == nil {
			return []viewer.Place{place}, err
		}
	}
	if input.SiteID == nil {
		return nil, nil
	}
	found, err := s.db.Site.Get(ctx, place.SiteID)
	if err != nil {
		return nil, err
	}
	place.RegionID = relay.Deref(found.RegionID)
	places := []viewer.Place{place}
	if input.ProjectID != nil {
		return places, nil
	}
	projectIDs, err := found.QueryTasks().Where(task.ProjectIDNotNil()).Unique(true).Select(task.FieldProjectID).Strings(ctx)
	for _, place.ProjectID = range projectIDs {
		places = append(places, place)
	}
	return places, relay.Masked(err)
}
