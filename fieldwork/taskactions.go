package fieldwork

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/relay"
)

// TaskActions returns the mutations that the caller can run on a task now. Each is one step of the transitions table.
func (s *Service) TaskActions(ctx context.Context, t *ent.Task) ([]string, error) {
	capturing := actions.All(s.stepCheck(task.LastStepVERIFY), s.requireCapturerOf)
	return actions.Table[*ent.Task]{
		{Mutation: "handOverTask", Check: s.stepCheck(task.LastStepHAND_OVER)},
		{Mutation: "handOverTasks", Check: s.stepCheck(task.LastStepHAND_OVER)},
		{Mutation: "keepTaskInHouse", Check: s.stepCheck(task.LastStepKEEP_IN_HOUSE)},
		{Mutation: "offerTask", Check: s.stepCheck(task.LastStepOFFER)},
		{Mutation: "acceptTask", Check: s.stepCheck(task.LastStepACCEPT)},
		{Mutation: "refuseTask", Check: s.stepCheck(task.LastStepREFUSE)},
		{Mutation: "verifyEquipment", Check: capturing},
		{Mutation: "addEquipment", Check: capturing},
		{Mutation: "uploadPhoto", Check: capturing},
		{Mutation: "approveTask", Check: s.stepCheck(task.LastStepAPPROVE)},
		{Mutation: "sendBackTask", Check: s.stepCheck(task.LastStepSEND_BACK)},
		{Mutation: "reverseApproval", Check: actions.All(s.stepCheck(task.LastStepREVERSE_APPROVAL), s.requireApprovalToReverse)},
		{Mutation: "recallTask", Check: actions.All(s.stepCheck(task.LastStepRECALL), requireSomeoneToRecallFrom)},
		{Mutation: "rescheduleTask", Check: s.stepCheck(task.LastStepRESCHEDULE)},
		{Mutation: "cancelTask", Check: s.stepCheck(task.LastStepCANCEL)},
	}.Available(ctx, t)
}

// stepCheck asks what taking a step asks, without the lock.
func (s *Service) stepCheck(step task.LastStep) actions.Check[*ent.Task] {
	return func(ctx context.Context, t *ent.Task) error {
		err := requireWritable(ctx, t, func(ctx context.Context, ids []string) ([]string, error) {
			return s.db.Task.Query().Where(relay.AnyOf(task.FieldID, ids)).IDs(ctx)
		})
		if err != nil {
			return err
		}
		_, err = s.mayTake(ctx, t, step)
		return err
	}
}

func (s *Service) requireCapturerOf(ctx context.Context, t *ent.Task) error {
	_, err := relay.Shared(ctx, t, "capturer", func(ctx context.Context, _ []*ent.Task) (bool, error) {
		return true, s.requireCapturer(ctx)
	})
	return err
}

func (s *Service) requireApprovalToReverse(ctx context.Context, t *ent.Task) error {
	_, err := s.approvalToReverse(ctx, t)
	return err
}
