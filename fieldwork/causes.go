package fieldwork

import (
	"errors"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

// holdReason is why evidence is kept for review, in English and for clients to word.
type holdReason struct {
	message string
	causes  []*stored.Cause
}

// heldBy returns the reason for evidence that a refusal would have stopped.
func heldBy(refusal error) *holdReason {
	known, isFault := errors.AsType[*fault.Error](refusal)
	if !isFault {
		return &holdReason{refusal.Error(), []*stored.Cause{{Cause: fault.CauseOf(refusal)}}}
	}
	return &holdReason{known.Message, known.Causes()}
}

// and adds a second reason. The joint goes between their messages.
func (h *holdReason) and(joint string, refusal error) *holdReason {
	more := heldBy(refusal)
	return &holdReason{h.message + joint + more.message, append(h.causes, more.causes...)}
}

func (e *evidence) hold(why *holdReason) {
	*e.status = stored.Held
	e.heldBecause = new(cut(why.message, 500))
	e.heldCauses = why.causes
}

// causesOrText stands in for the causes of what was stored with only an English text.
func causesOrText(causes []*stored.Cause, text *string) []*stored.Cause {
	if len(causes) > 0 || text == nil {
		return orEmpty(causes)
	}
	return []*stored.Cause{{Cause: fault.Because("RECORDED_TEXT", "{text}", *text)}}
}

// CausesOfProblem returns why a row was not imported.
func CausesOfProblem(problem *stored.ImportProblem) []*stored.Cause {
	return causesOrText(problem.Faults, &problem.Message)
}

// CausesOfFailure returns why an import failed, or nothing.
func CausesOfFailure(run *ent.ImportRun) []*stored.Cause {
	return causesOrText(run.FailureCauses, run.Failure)
}
