package tenancy

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/teleops/teleops/store/lock"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/tenant"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/system"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/notify"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

// standingStep is one move in a tenant's life.
type standingStep struct {
	from []tenant.Status
	to   tenant.Status
	// done completes "The tenant was".
	done string
	// founds is set where the tenant comes into use, and retains where its retention period starts.
	founds, retains bool
}

func from(statuses ...tenant.Status) []tenant.Status { return statuses }

// These are a tenant's whole lifecycle, apart from the purge, which follows any time that runs out.
var (
	verifying  = standingStep{from: from(tenant.StatusUNVERIFIED), to: tenant.StatusPENDING_APPROVAL, done: "sent to an operator for approval"}
	opening    = standingStep{from: from(tenant.StatusUNVERIFIED), to: tenant.StatusACTIVE, done: "opened", founds: true}
	approving  = standingStep{from: from(tenant.StatusPENDING_APPROVAL, tenant.StatusREJECTED), to: tenant.StatusACTIVE, done: "approved", founds: true}
	rejecting  = standingStep{from: from(tenant.StatusPENDING_APPROVAL), to: tenant.StatusREJECTED, done: "rejected", retains: true}
	suspending = standingStep{from: from(tenant.StatusACTIVE), to: tenant.StatusSUSPENDED, done: "suspended"}
	deleting   = standingStep{from: from(tenant.StatusACTIVE, tenant.StatusSUSPENDED), to: tenant.StatusCANCELLED, done: "deleted", retains: true}
	restoring  = standingStep{from: from(tenant.StatusSUSPENDED, tenant.StatusCANCELLED), to: tenant.StatusACTIVE, done: "restored"}
)

// TenantInput names the tenant of a step that needs nothing more.
type TenantInput struct{ TenantID string }

// TenantReasonInput is a step that the tenant's people are told the reason for.
type TenantReasonInput struct {
	TenantID string
	Reason   string `validate:"line,max=500"`
}

// DeleteTenantInput has the slug typed out, as a guard against a slip.
type DeleteTenantInput struct{ TenantID, ConfirmSlug string }

// ApproveTenant puts a registration in use.
func (s *Service) ApproveTenant(ctx context.Context, input TenantInput) (*ent.Tenant, error) {
	return s.decide(ctx, "approveTenant", input.TenantID, approving, input, nil)
}

// RejectTenant refuses a registration.
func (s *Service) RejectTenant(ctx context.Context, input TenantReasonInput) (*ent.Tenant, error) {
	return s.decide(ctx, "rejectTenant", input.TenantID, rejecting, input, &input.Reason)
}

// SuspendTenant shuts its people out, and a corporate's circles' too.
func (s *Service) SuspendTenant(ctx context.Context, input TenantReasonInput) (*ent.Tenant, error) {
	return s.decide(ctx, "suspendTenant", input.TenantID, suspending, input, &input.Reason)
}

// RestoreTenant undoes a suspension, or a deletion within the retention period.
func (s *Service) RestoreTenant(ctx context.Context, input TenantInput) (*ent.Tenant, error) {
	return s.decide(ctx, "restoreTenant", input.TenantID, restoring, input, nil)
}

func (s *Service) decide(ctx context.Context, mutation, id string, step standingStep, input any, reason *string) (*ent.Tenant, error) {
	_, err := viewer.Require(ctx, permission.PlatformManage)
	if err := cmp.Or(err, validate.Check(input)); err != nil {
		return nil, err
	}
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		t, err := s.lockStanding(ctx, id)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, tenantActions, mutation, t, s.tenantStates); err != nil {
			return nil, err
		}
		return s.move(ctx, t, step, reason)
	})
}

// DeleteTenant is for the tenant itself, its corporate and the operators. A circle does not delete itself.
func (s *Service) DeleteTenant(ctx context.Context, input DeleteTenantInput) (*ent.Tenant, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Tenant, error) {
		t, err := s.lockStanding(ctx, input.TenantID)
		if err != nil {
			return nil, err
		}
		if _, err := requireAction(ctx, tenantActions, "deleteTenant", t, s.tenantStates); err != nil {
			return nil, err
		}
		if input.ConfirmSlug != t.Slug {
			return nil, fault.Invalid("confirmSlug", "SLUG_CONFIRMATION_WRONG", "must be the tenant's slug")
		}
		return s.move(ctx, t, deleting, nil)
	})
}

// lockStanding returns a tenant whose status nobody else can change.
func (s *Service) lockStanding(ctx context.Context, id string) (*ent.Tenant, error) {
	if err := s.lockStatus(ctx, id); err != nil {
		return nil, err
	}
	return s.db.Tenant.Lock(ctx, id)
}

// lockStatus takes a corporate and its circles as one, since the status of each bears on the others.
// It is the first half of lockStanding, for a step that needs another lock before that of the tenant's row.
func (s *Service) lockStatus(ctx context.Context, id string) error {
	t, err := s.db.Tenant.Get(ctx, id)
	if err != nil {
		return err
	}
	return s.db.AdvisoryLock(ctx, lock.TenantStatus.Of(*cmp.Or(t.CorporateID, &id)))
}

func (s *Service) move(ctx context.Context, t *ent.Tenant, step standingStep, reason *string) (*ent.Tenant, error) {
	corporate, err := t.Corporate(system.Context(ctx))
	if err != nil {
		return nil, err
	}
	if err := step.check(ctx, tenantState{Tenant: t, corporate: corporate}); err != nil {
		return nil, err
	}
	update, news := t.Update().SetStatus(step.to).SetOwnStatus(step.to.String()), t.Name+" was "+step.done+"."
	if update.SetNillableStatusReason(reason); reason == nil {
		update.ClearStatusReason()
	} else {
		news += "\nThe reason: " + *reason
	}
	if until := time.Now().Add(s.config.Retention); step.retains {
		update.SetPurgeAt(until)
		news += "\nAn operator can undo that until " + until.UTC().Format("2 January 2006") + ". Then its data is erased."
	} else {
		update.ClearPurgeAt()
	}
	if t, err = update.Save(ctx); err != nil {
		return nil, err
	}
	circles, err := s.passToCircles(system.Context(ctx), t)
	if err != nil {
		return nil, err
	}
	if err := s.mailCirclesAdmins(ctx, t, circles, step, news); err != nil {
		return nil, err
	}
	err = cmp.Or(s.db.Announce(ctx, t.ID), s.mailAdmins(ctx, t.ID, t.Name+" was "+step.done, news))
	switch {
	case err != nil:
	case step.founds:
		err = cmp.Or(s.Plans.Begin(ctx, t), s.inviteFounders(ctx, t.ID))
	case step.to == tenant.StatusCANCELLED:
		err = s.Plans.Leave(ctx, t.ID)
	case corporate != nil:
		err = s.Plans.Measure(ctx, corporate.ID, MeterCircles)
	}
	return t, err
}

// passToCircles gives a corporate's circles its status, or their own once it is active. It returns those whose status changed.
func (s *Service) passToCircles(ctx context.Context, corporate *ent.Tenant) ([]*ent.Tenant, error) {
	circles, err := corporate.QueryCircles().Where(tenant.StatusNEQ(tenant.StatusPURGED)).Order(tenant.ByID()).All(ctx)
	if err != nil {
		return nil, fmt.Errorf("load the circles: %w", err)
	}
	var changed []*ent.Tenant
	for _, circle := range circles {
		status := tenant.Status(circle.OwnStatus)
		if corporate.Status != tenant.StatusACTIVE && status != tenant.StatusCANCELLED {
			status = corporate.Status
		}
		if status == circle.Status {
			continue
		}
		updated, err := circle.Update().SetStatus(status).Save(ctx)
		if err != nil {
			return nil, err
		}
		if err := s.db.Announce(ctx, circle.ID); err != nil {
			return nil, err
		}
		changed = append(changed, updated)
	}
	return changed, nil
}

// mailCirclesAdmins passes a corporate's news to those who run its circles, and are not told as the corporate's admins.
func (s *Service) mailCirclesAdmins(ctx context.Context, corporate *ent.Tenant, circles []*ent.Tenant, step standingStep, news string) error {
	if len(circles) == 0 {
		return nil
	}
	told, err := s.AdminAddresses(ctx, corporate.ID)
	if err != nil {
		return fmt.Errorf("list the corporate's admins: %w", err)
	}
	for _, circle := range circles {
		admins, err := s.AdminAddresses(ctx, circle.ID)
		if err != nil {
			return fmt.Errorf("list a circle's admins: %w", err)
		}
		mail := notify.Mail{
			Subject: circle.Name + " was " + step.done + ", with " + corporate.Name,
			Body:    news + "\n\n" + circle.Name + " is one of its circles, and follows it.\n",
		}
		if circle.Status != corporate.Status {
			mail.Subject = corporate.Name + " was " + step.done
			mail.Body = news + "\n\n" + circle.Name + " is still suspended, as it was before.\n"
		}
		for _, address := range admins {
			if slices.Contains(told, address) {
				continue
			}
			mail.To = address
			if err := s.mail.Send(ctx, mail); err != nil {
				return err
			}
		}
	}
	return nil
}

var closedBecause = map[tenant.Status]string{
	tenant.StatusUNVERIFIED:       "is not verified yet",
	tenant.StatusPENDING_APPROVAL: "is waiting for an operator's approval",
	tenant.StatusREJECTED:         "was not approved",
	tenant.StatusSUSPENDED:        "is suspended",
	tenant.StatusCANCELLED:        "has been deleted",
	tenant.StatusPURGED:           "has been deleted",
}

// whyClosed is the refusal for the people of a tenant that is not active.
func (s *Service) whyClosed(ctx context.Context, tenantID string) error {
	t, err := s.db.Tenant.Query().Where(tenant.ID(tenantID)).WithCorporate().Only(system.Context(ctx))
	if err != nil {
		return err
	}
	cause := t
	if t.OwnStatus != t.Status.String() {
		cause = t.Edges.Corporate
	}
	refusal := fault.New(fault.Forbidden, "TENANT_CLOSED", "{tenant} {state}", cause.Name, closedBecause[cause.Status]).With("tenantStatus", t.Status)
	refusal.Params["status"] = cause.Status
	refusal.Params["explanation"] = relay.Deref(cause.StatusReason)
	if cause.StatusReason != nil {
		refusal.Message += ": " + *cause.StatusReason
	}
	return refusal
}

// TenantStanding is what a tenant's partners are not told of it.
type TenantStanding struct {
	Reason                      *string
	PurgeAt                     *time.Time
	RequestsPerMinute           int
	OwnRequestsPerMinute        *int
	Managed, IndependentVendors bool
	RequiresTOTP                bool
	Country                     *string
}

func answersFor(v *viewer.Viewer, t *ent.Tenant) bool {
	return v != nil && (Oversees(v, t) || v.Operator && v.Can(permission.PlatformRead))
}

// Standing returns it to the tenant itself, its corporate and the operators, and otherwise nil.
func (s *Service) Standing(ctx context.Context, t *ent.Tenant) *TenantStanding {
	if !answersFor(viewer.From(ctx), t) {
		return nil
	}
	standing := &TenantStanding{
		Reason:             t.StatusReason,
		PurgeAt:            t.PurgeAt,
		RequestsPerMinute:  s.config.TenantRate,
		Managed:            t.Managed,
		IndependentVendors: t.IndependentVendors,
		RequiresTOTP:       t.RequiresTotp,
		Country:            t.Country,
	}
	if own := t.RequestsPerMinute; own != nil && *own > 0 {
		standing.RequestsPerMinute = *own
		standing.OwnRequestsPerMinute = own
	}
	return standing
}
