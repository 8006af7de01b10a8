package fieldwork

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/access"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/schema/stored"
	"github.com/teleops/teleops/store"
	"github.com/teleops/teleops/tenancy"
)

// actor is who may take a step.
type actor int

const (
	// owner is a manager of the tenant that made the task.
	owner actor = iota
	// holder is a manager of the lowest tenant that it has reached.
	holder
	// anyParty is a manager of any tenant from the owner down to the holder.
	anyParty
	// crew is a member of its team, or a manager of the holder.
	crew
	// reviewer is an approver of the tenant whose turn it is.
	reviewer
	// anyApprover is an approver of any tenant from the owner down to the holder.
	anyApprover
)

type transition struct {
	by actor
	// right is what a vendor needs from its client, if anything.
	right stored.VendorRight
	from  []task.Status
	// to is where the step leads, unless its own function says otherwise. Empty leaves the status as it is.
	to   task.Status
	verb string
}

const (
	created    = task.StatusCREATED
	allocated  = task.StatusALLOCATED
	assigning  = task.StatusASSIGNING
	assigned   = task.StatusASSIGNED
	inProgress = task.StatusIN_PROGRESS
	done       = task.StatusDONE
	approved   = task.StatusAPPROVED
	cancelled  = task.StatusCANCELLED
)

func from(statuses ...task.Status) []task.Status { return statuses }

// transitions is a task's whole lifecycle. Nothing leads out of CANCELLED. Steps that
// change the checklist also lead into and out of DONE; see recount.
var transitions = map[task.LastStep]transition{
	task.LastStepHAND_OVER:        {holder, stored.Subcontract, from(created, allocated), allocated, "handed over"},
	task.LastStepKEEP_IN_HOUSE:    {holder, "", from(created), allocated, "kept in-house"},
	task.LastStepOFFER:            {holder, stored.Perform, from(allocated, assigning), assigning, "offered to a team"},
	task.LastStepACCEPT:           {crew, stored.Perform, from(assigning), assigned, "accepted"},
	task.LastStepREFUSE:           {crew, "", from(assigning), allocated, "refused"},
	task.LastStepVERIFY:           {crew, stored.Perform, from(assigned, inProgress, done), inProgress, "verified"},
	task.LastStepADMIT_EVIDENCE:   {anyParty, "", from(created, allocated, assigning, assigned, inProgress, done, approved, cancelled), "", "given evidence"},
	task.LastStepDISCARD_EVIDENCE: {anyParty, "", from(created, allocated, assigning, assigned, inProgress, done, approved, cancelled), "", "given evidence"},
	task.LastStepUNDO_DECISION:    {anyParty, "", from(created, allocated, assigning, assigned, inProgress, done, approved, cancelled), "", "given evidence"},
	task.LastStepAPPROVE:          {reviewer, "", from(done), "", "approved"},
	task.LastStepSEND_BACK:        {reviewer, "", from(done), "", "sent back"},
	task.LastStepREVERSE_APPROVAL: {anyApprover, "", from(created, allocated, assigning, assigned, inProgress, done, approved, cancelled), "", "unapproved"},
	task.LastStepRECALL:           {anyParty, "", from(allocated, assigning, assigned, inProgress), allocated, "recalled"},
	task.LastStepRESCHEDULE:       {owner, "", from(created, allocated, assigning, assigned, inProgress), "", "rescheduled"},
	task.LastStepCANCEL:           {owner, "", from(created, allocated, assigning, assigned, inProgress), cancelled, "cancelled"},
}

// A recall or a cancellation can leave all of a vendor's other tasks in a project approved.
var earningSteps = []task.LastStep{task.LastStepAPPROVE, task.LastStepREVERSE_APPROVAL, task.LastStepRECALL, task.LastStepCANCEL}

// working is the permissions with which a crew works on a task.
var working = []viewer.Permission{permission.TasksPerform, permission.TasksManage}

// stepEffect does a step's own work, and adds to the update of the task.
type stepEffect func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error

// step is the one way in which a caller changes a task. Its lock puts all steps of a task in one order.
func (s *Service) step(ctx context.Context, taskID string, step task.LastStep, effect stepEffect) (*ent.Task, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Task, error) {
		t, err := s.db.Task.Lock(ctx, taskID)
		if err != nil {
			return nil, err
		}
		if ctx, err = s.mayTake(ctx, t, step); err != nil {
			return nil, err
		}
		return s.advance(ctx, t, step, effect)
	})
}

// mayTake returns a context in which the caller may add to a task that they have locked.
func (s *Service) mayTake(ctx context.Context, t *ent.Task, step task.LastStep) (context.Context, error) {
	rule := transitions[step]
	ctx, err := s.checkActor(ctx, t, rule)
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains(rule.from, t.Status):
		return nil, fault.New(fault.Conflict, "TASK_STATUS_WRONG", "the task is {status}, and can be {step} only when it is {allowed}", t.Status, rule.verb, fault.OneOf(rule.from)).
			With("status", t.Status).With("allowedFrom", rule.from)
	case rule.by == crew && t.Status == done && *t.ReviewLevel < t.Level:
		return nil, fault.New(fault.Conflict, "TASK_APPROVED_BY_CLIENT", "your client has approved the task, so it can no longer be {step}", rule.verb).With("status", t.Status)
	case rule.by == reviewer:
		return ctx, s.requireTurn(ctx, t)
	}
	return ctx, s.requireRight(ctx, t, rule.right)
}

func (s *Service) advance(ctx context.Context, t *ent.Task, step task.LastStep, effect stepEffect) (*ent.Task, error) {
	update := t.Update().SetStatus(cmp.Or(transitions[step].to, t.Status)).SetLastStep(step).SetSequence(t.Sequence + 1)
	if effect != nil {
		if err := effect(ctx, t, update); err != nil {
			return nil, err
		}
	}
	t, err := update.Save(ctx)
	if err == nil && slices.Contains(earningSteps, step) {
		err = s.Earn(ctx, t.ID)
	}
	if err != nil {
		return nil, err
	}
	return t, s.announce(ctx, t)
}

// checkActor can take it that the caller is a party, with some of the task in scope, since it has
// locked the task. It returns a context in which they may add to the task.
func (s *Service) checkActor(ctx context.Context, t *ent.Task, rule transition) (context.Context, error) {
	v := viewer.From(ctx)
	switch {
	case rule.by == reviewer, rule.by == anyApprover:
		return s.overWholeTask(ctx, t, permission.TasksApprove)
	case rule.by == owner && v.TenantID != t.TenantID:
		return nil, fault.New(fault.Forbidden, "TASK_OWNER_ONLY", "a task can be {step} only by its owner", rule.verb)
	case (rule.by == holder || rule.by == crew) && v.TenantID != t.HolderID:
		return nil, fault.New(fault.Forbidden, "TASK_HOLDER_ONLY", "a task can be {step} only by the tenant that holds it now", rule.verb)
	}
	managing, err := s.overWholeTask(ctx, t, permission.TasksManage)
	if rule.by != crew || !fault.Is(err, fault.Forbidden) {
		return managing, err
	}
	seated, err := s.isInTeamOf(ctx, t)
	if err != nil || !seated {
		return nil, cmp.Or[error](err, fault.New(fault.Forbidden, "NOT_IN_TASK_TEAM", "you are not in a team that this task was offered to"))
	}
	return access.InScope(ctx, nil, working...)
}

// requireRight refuses a holder whose client has not given it the right, or whose chain is suspended.
func (s *Service) requireRight(ctx context.Context, t *ent.Task, right stored.VendorRight) error {
	if right == "" || t.Level == 0 {
		return nil
	}
	line, err := s.lineOf(ctx, t)
	if err != nil {
		return err
	}
	if err := s.requireWorking(ctx, t, line); err != nil {
		return err
	}
	return tenancy.RequireRight(line[len(line)-1], right)
}

// TaskInput names the task of a step that needs nothing more.
type TaskInput struct{ TaskID string }

// OfferTaskInput names a task and one of its holder's teams.
type OfferTaskInput struct{ TaskID, TeamID string }

// KeepTaskInHouse lets the owner's own teams be offered the task.
func (s *Service) KeepTaskInHouse(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepKEEP_IN_HOUSE, nil)
}

// OfferTask offers the task to a team, in place of one that has not accepted yet.
func (s *Service) OfferTask(ctx context.Context, input OfferTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepOFFER, func(ctx context.Context, _ *ent.Task, update *ent.TaskUpdateOne) error {
		update.SetTeamID(input.TeamID)
		_, err := s.db.Team.Get(ctx, input.TeamID)
		return err
	})
}

// AcceptTask is the team's yes.
func (s *Service) AcceptTask(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepACCEPT, nil)
}

// RefuseTaskInput is a team's no.
type RefuseTaskInput struct {
	TaskID string
	Reason string `validate:"line,max=500"`
}

// RefuseTask gives the task back to its holder's managers.
func (s *Service) RefuseTask(ctx context.Context, input RefuseTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepREFUSE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		validate.Trim(&input.Reason)
		if err := validate.Check(input); err != nil {
			return err
		}
		update.ClearTeamID()
		return s.db.TaskRefusal.Create().SetTenantID(t.HolderID).SetTaskID(t.ID).SetTeamID(*t.TeamID).SetReason(input.Reason).Exec(ctx)
	})
}

// RescheduleTaskInput is a task's new due time, or none.
type RescheduleTaskInput struct {
	TaskID string
	DueAt  *time.Time
}

// RescheduleTask moves the time for every level.
func (s *Service) RescheduleTask(ctx context.Context, input RescheduleTaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepRESCHEDULE, func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error {
		if input.DueAt == nil {
			update.ClearDueAt()
			return s.updateHandovers(ctx, t, 1, func(u *ent.HandoverUpdate) { u.ClearDueAt() })
		}
		update.SetDueAt(*input.DueAt)
		return s.updateHandovers(ctx, t, 1, func(u *ent.HandoverUpdate) { u.SetDueAt(*input.DueAt) })
	})
}

// CancelTask calls the task off. Its vendors still see it, and so learn of it.
func (s *Service) CancelTask(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepCANCEL, func(ctx context.Context, t *ent.Task, _ *ent.TaskUpdateOne) error {
		return s.updateHandovers(ctx, t, 1, func(u *ent.HandoverUpdate) { u.SetCancelledAt(time.Now()) })
	})
}
