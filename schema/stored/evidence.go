package stored

import "github.com/teleops/teleops/internal/fault"

// Cause is a refusal that is kept or returned as data, such as why evidence is held or a row was not imported.
// A client words it from its reason and parameters, as it does an error.
type Cause = fault.Field

// WithheldFromSender is what the task's parties, and not its sender, may know of evidence that came after the sender had lost the task.
type WithheldFromSender struct {
	DistanceMeters float64  `json:"distanceMeters"`
	HeldBecause    string   `json:"heldBecause,omitempty"`
	HeldCauses     []*Cause `json:"heldCauses,omitempty"`
	// Equipment is the name of the owner's model that the sender gave for unplanned equipment.
	Equipment *string `json:"equipment,omitempty"`
}

// SitePosition is where a site was at some moment.
type SitePosition struct {
	Latitude  float64 `json:"latitude"`
	Longitude float64 `json:"longitude"`
}

// BeforeDecision is what undoing a decision on evidence puts back.
type BeforeDecision struct {
	// Evidence has each finding and photo that the decision was about, by its id.
	Evidence map[string]EvidenceState `json:"evidence"`
	// AddedItem is set if the decision added unplanned equipment to the checklist, or brought back what an undo had taken off it.
	AddedItem bool `json:"addedItem,omitempty"`
}

// EvidenceState is where one finding or photo stood.
type EvidenceState struct {
	Status      EvidenceStatus `json:"status"`
	Replacement string         `json:"replacement,omitempty"`
	Pinned      bool           `json:"pinned,omitempty"`
}
