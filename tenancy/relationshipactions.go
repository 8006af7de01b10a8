package tenancy

import (
	"context"
	"fmt"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/dispute"
	"github.com/teleops/teleops/ent/hiringapproval"
	"github.com/teleops/teleops/ent/relationship"
	terms "github.com/teleops/teleops/ent/relationshipterms"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
)

// Relationships.

type relationshipState struct {
	*ent.Relationship
	isDisputed bool
	// isBlockedAbove is set, for the vendor, if a link above is not active or its client is deleted.
	isBlockedAbove bool
}

var relationshipActions = actions.Table[relationshipState]{
	{Mutation: "proposeTerms", Check: actions.All(mayNegotiate, inStatus(liveStatuses...))},
	{Mutation: "updateRelationship", Check: actions.All(onSide(client), inStatus(liveStatuses...))},
	{Mutation: "resendVendorInvitation", Check: actions.All(onSide(client), inStatus(relationship.StatusINVITED))},
	{Mutation: "suspendRelationship", Check: actions.All(onSide(client|operator), inStatus(relationship.StatusACTIVE))},
	{Mutation: "resumeRelationship", Check: actions.All(onSide(client|operator), mayLiftSuspension, inStatus(relationship.StatusSUSPENDED))},
	{Mutation: "disputeRelationship", Check: actions.All(onSide(client|vendor), inStatus(runningStatuses...), requireUndisputed)},
	{Mutation: "endRelationship", Check: actions.All(onSide(client|vendor|operator), inStatus(liveStatuses...))},
	// With the relationship as the parent of the new one.
	{Mutation: "inviteVendor", Check: actions.All(
		actions.Needs[relationshipState](permission.RelationshipsManage), maySubcontract, actions.Needs[relationshipState](permission.TermsManage))},
}

// RelationshipActions returns the mutations that the caller can run on the relationship now.
func (s *Service) RelationshipActions(ctx context.Context, r *ent.Relationship) ([]string, error) {
	return availableActions(ctx, relationshipActions, r, s.relationshipStates)
}

func (s *Service) relationshipStates(ctx context.Context, links []*ent.Relationship) (map[string]relationshipState, error) {
	disputed, err := s.db.Dispute.Query().
		Where(relay.AnyOf(dispute.FieldRelationshipID, idsOf(links)), dispute.StatusEQ(dispute.StatusOPEN)).
		Select(dispute.FieldRelationshipID).Strings(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("find the open disputes: %w", err)
	}
	blocked, err := s.blockedAbove(ctx, links)
	if err != nil {
		return nil, err
	}
	states := map[string]relationshipState{}
	for _, r := range links {
		states[r.ID] = relationshipState{Relationship: r, isDisputed: slices.Contains(disputed, r.ID), isBlockedAbove: blocked[r.ID]}
	}
	return states, nil
}

// blockedAbove looks up the chains in which the caller's tenant is a subcontractor.
func (s *Service) blockedAbove(ctx context.Context, links []*ent.Relationship) (map[string]bool, error) {
	var own []*ent.Relationship
	var chainIDs, clientIDs []string
	for _, r := range links {
		if r.ParentID != nil && relay.Deref(r.VendorID) == viewer.From(ctx).TenantID {
			own = append(own, r)
			chainIDs = append(chainIDs, r.ChainID)
			clientIDs = append(clientIDs, r.ClientPath...)
		}
	}
	blocked := map[string]bool{}
	if len(own) == 0 {
		return blocked, nil
	}
	higher, err := s.db.Relationship.Query().
		Where(relay.AnyOf(relationship.FieldChainID, chainIDs), relay.AnyOf(relationship.FieldVendorID, clientIDs)).
		WithHirer().All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the relationships above: %w", err)
	}
	byID := relay.Index(higher, (*ent.Relationship).NodeID)
	for _, r := range own {
		for link := byID[*r.ParentID]; link != nil; link = byID[relay.Deref(link.ParentID)] {
			if link.Status != relationship.StatusACTIVE || link.Edges.Hirer.Status == tenant.StatusCANCELLED {
				blocked[r.ID] = true
			}
		}
	}
	return blocked, nil
}

// onSide admits those who manage relationships on one of the sides.
func onSide(allowed side) actions.Check[relationshipState] {
	return func(ctx context.Context, r relationshipState) error {
		v, err := viewer.Require(ctx, permission.RelationshipsManage, permission.PlatformManage)
		if err != nil {
			return err
		}
		isAllowedParty := allowed&client != 0 && v.TenantID == r.ClientID || allowed&vendor != 0 && v.TenantID == relay.Deref(r.VendorID)
		switch {
		case isAllowedParty && v.Can(permission.RelationshipsManage):
			return nil
		case allowed&operator != 0 && v.Can(permission.PlatformManage):
			return nil
		case allowed&vendor != 0:
			return errNotAParty()
		}
		return errClientOnly()
	}
}

func errNotAParty() error {
	return fault.New(fault.Forbidden, "NOT_A_PARTY", "only a party to the relationship can do this")
}

func errClientOnly() error {
	return fault.New(fault.Forbidden, "CLIENT_ONLY", "only the relationship's client can do this")
}

func inStatus(allowed ...relationship.Status) actions.Check[relationshipState] {
	return func(_ context.Context, r relationshipState) error { return requireStatus(r.Relationship, allowed...) }
}

func mayNegotiate(ctx context.Context, r relationshipState) error {
	v, err := viewer.Require(ctx, permission.TermsManage)
	if err != nil {
		return err
	}
	if !isParty(v, r.Relationship) {
		return errNotAParty()
	}
	return nil
}

func mayLiftSuspension(ctx context.Context, r relationshipState) error {
	if r.SuspendedByOperator && !viewer.From(ctx).Can(permission.PlatformManage) {
		return fault.New(fault.Forbidden, "SUSPENDED_BY_OPERATOR", "an operator suspended this relationship, so only an operator can resume it")
	}
	return nil
}

func requireUndisputed(_ context.Context, r relationshipState) error {
	if r.isDisputed {
		return fault.At(fault.Conflict, "relationshipID", "DISPUTE_ALREADY_OPEN", "has an open dispute already")
	}
	return nil
}

func maySubcontract(ctx context.Context, parent relationshipState) error {
	switch {
	case relay.Deref(parent.VendorID) != viewer.From(ctx).TenantID:
		return fault.At(fault.Forbidden, "parentID", "NOT_YOUR_CLIENT", "must be a relationship in which you are the vendor")
	case parent.Status != relationship.StatusACTIVE:
		return fault.At(fault.Conflict, "parentID", "RELATIONSHIP_NOT_ACTIVE", "is {status}, and must be ACTIVE", parent.Status)
	case parent.isBlockedAbove:
		return errChainNotActive()
	}
	return RequireRight(parent.Relationship, stored.Subcontract)
}

// Terms.

type termsState struct {
	*ent.RelationshipTerms
	link *ent.Relationship
}

var termsActions = actions.Table[termsState]{
	{Mutation: "acceptTerms", Check: actions.All(mayAnswerTerms, mayAcceptTerms)},
	{Mutation: "declineTerms", Check: mayAnswerTerms},
}

// TermsActions returns the mutations that the caller can run on the terms now.
func (s *Service) TermsActions(ctx context.Context, t *ent.RelationshipTerms) ([]string, error) {
	return availableActions(ctx, termsActions, t, func(ctx context.Context, all []*ent.RelationshipTerms) (map[string]termsState, error) {
		links, err := s.relationshipsByID(ctx, relay.Distinct(all, func(t *ent.RelationshipTerms) string { return t.RelationshipID }))
		if err != nil {
			return nil, err
		}
		states := map[string]termsState{}
		for _, t := range all {
			states[t.ID] = termsState{RelationshipTerms: t, link: links[t.RelationshipID]}
		}
		return states, nil
	})
}

func (s *Service) relationshipsByID(ctx context.Context, ids []string) (map[string]*ent.Relationship, error) {
	links, err := s.db.Relationship.Query().Where(relay.AnyOf(relationship.FieldID, ids)).All(system.Context(ctx))
	if err != nil {
		return nil, fmt.Errorf("load the relationships: %w", err)
	}
	return relay.Index(links, (*ent.Relationship).NodeID), nil
}

func mayAnswerTerms(ctx context.Context, t termsState) error {
	if _, err := viewer.Require(ctx, permission.RelationshipsRead); err != nil {
		return err
	}
	if err := mayNegotiate(ctx, relationshipState{Relationship: t.link}); err != nil {
		return err
	}
	if t.Status != terms.StatusPROPOSED {
		return fault.New(fault.Conflict, "TERMS_NOT_OPEN", "these terms are {status}, and no longer open", t.Status).With("status", t.Status)
	}
	return requireStatus(t.link, liveStatuses...)
}

func mayAcceptTerms(ctx context.Context, t termsState) error {
	if t.ProposedBy == sideOf(viewer.From(ctx), t.link) {
		return fault.New(fault.Forbidden, "OWN_PROPOSAL", "your side proposed these terms, so only the other can accept them")
	}
	return mayAgreeTo(ctx, t.link, Rate(t.RelationshipTerms))
}

// Approvals of hiring.

type approvalState struct {
	*ent.HiringApproval
	link *ent.Relationship
	// neededLevel is the approval level that the approver's tenant asks for.
	neededLevel int
}

var approvalActions = actions.Table[approvalState]{
	{Mutation: "approveHiring", Check: mayAnswerApproval},
	{Mutation: "rejectHiring", Check: mayAnswerApproval},
}

// ApprovalActions returns the mutations that the caller can run on the approval now.
func (s *Service) ApprovalActions(ctx context.Context, approval *ent.HiringApproval) ([]string, error) {
	return availableActions(ctx, approvalActions, approval, s.approvalStates)
}

func (s *Service) approvalStates(ctx context.Context, approvals []*ent.HiringApproval) (map[string]approvalState, error) {
	settings, err := s.Settings(ctx)
	if err != nil {
		return nil, err
	}
	links, err := s.relationshipsByID(ctx, relay.Distinct(approvals, func(a *ent.HiringApproval) string { return a.RelationshipID }))
	if err != nil {
		return nil, err
	}
	states := map[string]approvalState{}
	for _, a := range approvals {
		states[a.ID] = approvalState{HiringApproval: a, link: links[a.RelationshipID], neededLevel: settings.HiringApprovalLevel}
	}
	return states, nil
}

func mayAnswerApproval(ctx context.Context, a approvalState) error {
	v, err := viewer.Require(ctx, permission.HiringApprove)
	if err != nil {
		return err
	}
	isHighEnough := func(h viewer.Holding) bool { return h.ApprovalLevel >= a.neededLevel }
	if !slices.ContainsFunc(v.HoldingsOf(permission.HiringApprove), isHighEnough) {
		return fault.New(fault.Forbidden, "APPROVAL_LEVEL_TOO_LOW", "this needs an approval level of {level} or more", a.neededLevel).With("approvalLevel", a.neededLevel)
	}
	if a.Status != hiringapproval.StatusPENDING {
		return fault.New(fault.Conflict, "APPROVAL_DECIDED", "this approval is {status} already", a.Status).With("status", a.Status)
	}
	return requireStatus(a.link, relationship.StatusPENDING_APPROVAL)
}

// Disputes.

var disputeActions = actions.Table[*ent.Dispute]{
	{Mutation: "resolveDispute", Check: actions.All(actions.Needs[*ent.Dispute](permission.PlatformManage), requireOpenDispute)},
}

// DisputeActions returns the mutations that the caller can run on the dispute now.
func DisputeActions(ctx context.Context, d *ent.Dispute) ([]string, error) {
	return disputeActions.Available(ctx, d)
}

func requireOpenDispute(_ context.Context, d *ent.Dispute) error {
	if d.Status != dispute.StatusOPEN {
		return fault.New(fault.Conflict, "DISPUTE_RESOLVED", "this dispute is resolved already").With("status", d.Status)
	}
	return nil
}

// Vendors' profiles.

var vendorProfileActions = actions.Table[*ent.VendorProfile]{
	{Mutation: "updateVendorProfile", Check: mayUpdateVendorProfile},
}

// VendorProfileActions returns the mutations that the caller can run on the profile now.
func VendorProfileActions(ctx context.Context, profile *ent.VendorProfile) ([]string, error) {
	return vendorProfileActions.Available(ctx, profile)
}

func mayUpdateVendorProfile(ctx context.Context, profile *ent.VendorProfile) error {
	v, err := viewer.Require(ctx, permission.RelationshipsManage)
	if err != nil {
		return err
	}
	if v.TenantID != profile.TenantID {
		return errClientOnly()
	}
	return nil
}
