package sample

import (
	"time"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/finding"
	"github.com/teleops/teleops/fieldwork"
	"github.com/teleops/teleops/internal/system"
)

// theConflicts has the crew's manager send two results from an earlier visit, which lose to the technician's.
// One still waits for a decision, and the circle has discarded the other.
func theConflicts(circle, crew actor, task *ent.Task) {
	earlier := crew.capture(task, 2, time.Now().AddDate(0, 0, -3))[:2]
	earlier[0].Finding.SerialNumber = new("MPBPL002-SO1")
	earlier[1].Finding.SerialNumber = new("MPBPL002-S20")
	crew.push(earlier...)

	misread := must(circle.services.DB.Finding.Query().Where(finding.Key(earlier[1].ID)).OnlyID(circle.ctx))
	must(circle.fieldwork().ReviewEvidence(circle.ctx, fieldwork.ReviewEvidenceInput{EvidenceID: misread, Reason: new("The technician's photo shows S02.")}))
}

// backdate makes a task older than a visit in the past, so that the visit's evidence is not flagged as older than its task.
// The API has no way to do that.
func (a actor) backdate(task *ent.Task, visit time.Time) {
	must(a.services.DB.ExecContext(system.Context(a.ctx), "UPDATE tasks SET created_at = least(created_at, $2) WHERE id = $1", task.ID, visit))
}
