package fieldwork

import (
	"context"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/task"
	"github.com/teleops/teleops/notify/webhooks"
	"github.com/teleops/teleops/schema/stored"
)

func eventOf(t *ent.Task) stored.WebhookEvent {
	switch {
	case t.LastStep == task.LastStepCREATE:
		return stored.TaskCreated
	case t.LastStep == task.LastStepCANCEL:
		return stored.TaskCancelled
	case t.LastStep == task.LastStepAPPROVE && t.Status == approved:
		return stored.TaskApproved
	case (t.LastStep == task.LastStepVERIFY || t.LastStep == task.LastStepADMIT_EVIDENCE) && t.Status == done:
		return stored.TaskDone
	}
	return stored.TaskChanged
}

// emit tells the endpoints of all who see the task what its live progress tells them. It names no tenant.
func (s *Service) emit(ctx context.Context, t *ent.Task) error {
	return s.webhooks.Emit(ctx, eventOf(t), webhooks.Data{
		"taskID": t.ID, "title": t.Title, "projectID": t.ProjectID, "status": t.Status, "step": t.LastStep, "sequence": t.Sequence,
		"total": t.Total, "found": t.Found, "notFound": t.NotFound, "reviewLevel": t.ReviewLevel,
	}, "SELECT ?::text UNION ALL SELECT vendor_id FROM handovers WHERE task_id = ? AND access_ended_at IS NULL", t.TenantID, t.ID)
}
