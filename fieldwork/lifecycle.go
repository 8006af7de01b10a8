package fieldwork

import (
	"context"
	"slices"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/ent/teamseat"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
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
)

type transition struct {
	by   actor
	from []task.Status
	// to is where the step leads, unless its own function says otherwise.
	to   task.Status
	verb string
}

const (
	created    = task.StatusCREATED
	allocated  = task.StatusALLOCATED
	assigning  = task.StatusASSIGNING
	assigned   = task.StatusASSIGNED
	inProgress = task.StatusIN_PROGRESS
)

// transitions is a task's whole lifecycle. Nothing leads out of DONE or CANCELLED.
var transitions = map[task.LastStep]transition{
	task.LastStepHAND_OVER:     {holder, []task.Status{created, allocated}, allocated, "handed over"},
	task.LastStepKEEP_IN_HOUSE: {holder, []task.Status{created}, allocated, "kept in-house"},
	task.LastStepOFFER:         {holder, []task.Status{allocated, assigning}, assigning, "offered to a team"},
	task.LastStepACCEPT:        {crew, []task.Status{assigning}, assigned, "accepted"},
	task.LastStepVERIFY:        {crew, []task.Status{assigned, inProgress}, inProgress, "verified"},
	task.LastStepRECALL:        {anyParty, []task.Status{allocated, assigning, assigned, inProgress}, allocated, "recalled"},
	task.LastStepCANCEL:        {owner, []task.Status{created, allocated, assigning, assigned, inProgress}, task.StatusCANCELLED, "cancelled"},
}

// stepEffect does a step's own work, and adds to the update of the task.
type stepEffect func(ctx context.Context, t *ent.Task, update *ent.TaskUpdateOne) error

// step is the one way in which a task changes. Its lock puts all steps of a task in one order.
func (s *Service) step(ctx context.Context, taskID string, step task.LastStep, effect stepEffect) (*ent.Task, error) {
	return store.Atomic(ctx, s.db, func(ctx context.Context) (*ent.Task, error) {
		t, err := s.db.Task.Lock(ctx, taskID)
		if err != nil {
			return nil, err
		}
		rule := transitions[step]
		if err := s.checkActor(ctx, t, rule); err != nil {
			return nil, err
		}
		if !slices.Contains(rule.from, t.Status) {
			return nil, fault.New(fault.Conflict, "the task is %s, and can be %s only when it is one of %v", t.Status, rule.verb, rule.from).
				With("status", t.Status).With("allowedFrom", rule.from)
		}
		update := t.Update().SetStatus(rule.to).SetLastStep(step).SetSequence(t.Sequence + 1)
		if effect != nil {
			if err := effect(ctx, t, update); err != nil {
				return nil, err
			}
		}
		if t, err = update.Save(ctx); err != nil {
			return nil, err
		}
		return t, s.announce(ctx, t)
	})
}

// checkActor can take it that the caller is a party, since it has locked the task.
func (s *Service) checkActor(ctx context.Context, t *ent.Task, rule transition) error {
	v := viewer.From(ctx)
	switch {
	case rule.by == owner && v.TenantID != t.TenantID:
		return fault.New(fault.Forbidden, "a task can be %s only by its owner", rule.verb)
	case (rule.by == holder || rule.by == crew) && v.TenantID != t.HolderID:
		return fault.New(fault.Forbidden, "a task can be %s only by the tenant that holds it now", rule.verb)
	case rule.by != crew || v.Can(permission.TasksManage):
		_, err := viewer.Require(ctx, permission.TasksManage)
		return err
	case t.TeamID != nil:
		seated, err := s.db.TeamSeat.Query().Where(teamseat.TeamID(*t.TeamID), teamseat.MemberID(v.MemberID)).Exist(ctx)
		if err != nil || seated {
			return err
		}
	}
	return fault.New(fault.Forbidden, "you are not in a team that this task was offered to")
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

// CancelTask calls the task off. Its vendors still see it, and so learn of it.
func (s *Service) CancelTask(ctx context.Context, input TaskInput) (*ent.Task, error) {
	return s.step(ctx, input.TaskID, task.LastStepCANCEL, nil)
}
